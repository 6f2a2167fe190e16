// <math.h>. A float is computed as a double, and rounded.

// Sets errno as glibc does, given the result and the arguments.
double __m_checked(double result, double x, double y) {
#if __tenet_needed(error_numbers)
  if (result != result && x == x && y == y) __m_fail(__EDOM);
  if (__lib_isinf(result) && __lib_isfinite(x) && __lib_isfinite(y)) __m_fail(__ERANGE);
#endif
  return result;
}

// For a power, which is 0 only where it underflows.
double __m_checked_power(double result, double x, double y) {
#if __tenet_needed(error_numbers)
  if (result == 0 && x != 0 && __lib_isfinite(x) && __lib_isfinite(y)) __m_fail(__ERANGE);
#endif
  return __m_checked(result, x, y);
}

double __lib_acos(double x) { return __m_checked(__tenet_math("acos", x), x, 0); }

double __lib_acosh(double x) { return __m_checked(__tenet_math("acosh", x), x, 0); }

double __lib_asin(double x) { return __m_checked(__tenet_math("asin", x), x, 0); }

double __lib_asinh(double x) { return __m_checked(__tenet_math("asinh", x), x, 0); }

double __lib_atan(double x) { return __m_checked(__tenet_math("atan", x), x, 0); }

double __lib_atanh(double x) { return __m_checked(__tenet_math("atanh", x), x, 0); }

double __lib_cbrt(double x) { return __m_checked(__tenet_math("cbrt", x), x, 0); }

double __lib_cos(double x) { return __m_checked(__tenet_math("cos", x), x, 0); }

double __lib_cosh(double x) { return __m_checked(__tenet_math("cosh", x), x, 0); }

double __lib_erf(double x) { return __m_checked(__tenet_math("erf", x), x, 0); }

double __lib_exp(double x) { return __m_checked_power(__tenet_math("exp", x), x, 0); }

double __lib_exp2(double x) { return __m_checked_power(__tenet_math("exp2", x), x, 0); }

double __lib_expm1(double x) { return __m_checked(__tenet_math("expm1", x), x, 0); }

double __lib_log(double x) { return __m_checked(__tenet_math("log", x), x, 0); }

double __lib_log10(double x) { return __m_checked(__tenet_math("log10", x), x, 0); }

double __lib_log1p(double x) { return __m_checked(__tenet_math("log1p", x), x, 0); }

double __lib_log2(double x) { return __m_checked(__tenet_math("log2", x), x, 0); }

double __lib_sin(double x) { return __m_checked(__tenet_math("sin", x), x, 0); }

double __lib_sinh(double x) { return __m_checked(__tenet_math("sinh", x), x, 0); }

double __lib_sqrt(double x) { return __m_checked(__tenet_math("sqrt", x), x, 0); }

double __lib_tan(double x) { return __m_checked(__tenet_math("tan", x), x, 0); }

double __lib_tanh(double x) { return __m_checked(__tenet_math("tanh", x), x, 0); }

double __lib_tgamma(double x) { return __m_checked(__tenet_math("tgamma", x), x, 0); }

double __lib_atan2(double x, double y) { return __m_checked(__tenet_math("atan2", x, y), x, y); }

double __lib_fmod(double x, double y) { return __m_checked(__tenet_math("fmod", x, y), x, y); }

double __lib_hypot(double x, double y) { return __m_checked(__tenet_math("hypot", x, y), x, y); }

double __lib_pow(double x, double y) { return __m_checked_power(__tenet_math("pow", x, y), x, y); }

double __lib_remainder(double x, double y) { return __m_checked(__tenet_math("remainder", x, y), x, y); }

double __lib_ceil(double x) { return __tenet_math("ceil", x); }

double __lib_floor(double x) { return __tenet_math("floor", x); }

double __lib_nearbyint(double x) { return __tenet_math("nearbyint", x); }

double __lib_rint(double x) { return __tenet_math("rint", x); }

double __lib_round(double x) { return __tenet_math("round", x); }

double __lib_trunc(double x) { return __tenet_math("trunc", x); }

double __lib_copysign(double x, double y) { return __tenet_math("copysign", x, y); }

double __lib_fdim(double x, double y) { return __tenet_math("fdim", x, y); }

double __lib_nextafter(double x, double y) { return __tenet_math("nextafter", x, y); }

double __lib_fabs(double x) { return x <= 0 ? 0 - x : x; }

double __lib_fmin(double x, double y) { return y < x || x != x ? y : x; }

double __lib_fmax(double x, double y) { return y > x || x != x ? y : x; }

long __lib_lround(double x) { return (long)__lib_round(x); }

long long __lib_llround(double x) { return (long long)__lib_round(x); }

long __lib_lrint(double x) { return (long)__lib_rint(x); }

double __lib_modf(double x, double *whole) {
  *whole = __lib_trunc(x);
  return __lib_copysign(__lib_isinf(x) ? 0 : x - *whole, x);
}

int __lib_signbit(double x) { return __lib_copysign(1, x) < 0; }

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
