// <math.h>.

double __lib_acos(double x) { return __tenet_math("acos", x); }

double __lib_asin(double x) { return __tenet_math("asin", x); }

double __lib_atan(double x) { return __tenet_math("atan", x); }

double __lib_cbrt(double x) { return __tenet_math("cbrt", x); }

double __lib_ceil(double x) { return __tenet_math("ceil", x); }

double __lib_cos(double x) { return __tenet_math("cos", x); }

double __lib_cosh(double x) { return __tenet_math("cosh", x); }

double __lib_exp(double x) { return __tenet_math("exp", x); }

double __lib_exp2(double x) { return __tenet_math("exp2", x); }

double __lib_floor(double x) { return __tenet_math("floor", x); }

double __lib_log(double x) { return __tenet_math("log", x); }

double __lib_log10(double x) { return __tenet_math("log10", x); }

double __lib_log2(double x) { return __tenet_math("log2", x); }

double __lib_round(double x) { return __tenet_math("round", x); }

double __lib_sin(double x) { return __tenet_math("sin", x); }

double __lib_sinh(double x) { return __tenet_math("sinh", x); }

double __lib_sqrt(double x) { return __tenet_math("sqrt", x); }

double __lib_tan(double x) { return __tenet_math("tan", x); }

double __lib_tanh(double x) { return __tenet_math("tanh", x); }

double __lib_trunc(double x) { return __tenet_math("trunc", x); }

double __lib_atan2(double x, double y) { return __tenet_math("atan2", x, y); }

double __lib_fmod(double x, double y) { return __tenet_math("fmod", x, y); }

double __lib_hypot(double x, double y) { return __tenet_math("hypot", x, y); }

double __lib_pow(double x, double y) { return __tenet_math("pow", x, y); }

double __lib_fabs(double x) { return x <= 0 ? 0 - x : x; }

double __lib_fmin(double x, double y) { return y < x || x != x ? y : x; }

double __lib_fmax(double x, double y) { return y > x || x != x ? y : x; }

long __lib_lround(double x) { return (long)__lib_round(x); }

long long __lib_llround(double x) { return (long long)__lib_round(x); }

int __lib_isnan(double x) { return x != x; }

int __lib_isfinite(double x) { return x - x == 0; }

int __lib_isinf(double x) { return x != x || __lib_isfinite(x) ? 0 : x < 0 ? -1 : 1; }

float __lib_ceilf(float x) { return __lib_ceil(x); }

float __lib_cosf(float x) { return __lib_cos(x); }

float __lib_expf(float x) { return __lib_exp(x); }

float __lib_fabsf(float x) { return __lib_fabs(x); }

float __lib_floorf(float x) { return __lib_floor(x); }

float __lib_logf(float x) { return __lib_log(x); }

float __lib_roundf(float x) { return __lib_round(x); }

float __lib_sinf(float x) { return __lib_sin(x); }

float __lib_sqrtf(float x) { return __lib_sqrt(x); }

float __lib_tanf(float x) { return __lib_tan(x); }

float __lib_fmaxf(float x, float y) { return __lib_fmax(x, y); }

float __lib_fminf(float x, float y) { return __lib_fmin(x, y); }

float __lib_fmodf(float x, float y) { return __lib_fmod(x, y); }

float __lib_powf(float x, float y) { return __lib_pow(x, y); }
