#define M_E 2.7182818284590452354
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_SQRT2 1.41421356237309504880
#define INFINITY (1.0f / 0.0f)
#define HUGE_VAL (1.0 / 0.0)
#define NAN (0.0f / 0.0f)

double acos(double), acosh(double), asin(double), asinh(double), atan(double), atanh(double), cbrt(double);
double ceil(double), cos(double), cosh(double), erf(double), exp(double), exp2(double), expm1(double);
double fabs(double), floor(double), log(double), log10(double), log1p(double), log2(double), nearbyint(double);
double rint(double), round(double), sin(double), sinh(double), sqrt(double), tan(double), tanh(double);
double tgamma(double), trunc(double);
double atan2(double, double), copysign(double, double), fdim(double, double), fmax(double, double);
double fmin(double, double), fmod(double, double), hypot(double, double), nextafter(double, double);
double pow(double, double), remainder(double, double);
double modf(double, double *), frexp(double, int *), ldexp(double, int);
float ceilf(float), cosf(float), expf(float), fabsf(float), floorf(float), logf(float);
float roundf(float), sinf(float), sqrtf(float), tanf(float);
float fmaxf(float, float), fminf(float, float), fmodf(float, float), powf(float, float);
long lround(double), lrint(double);
long long llround(double);
int isnan(double), isinf(double), isfinite(double), signbit(double);
