// <stdlib.h>, <errno.h> and <time.h>.

__thread int __m_errno;

int *__lib___errno_location(void) { return &__m_errno; }

int __m_fail(int code) {
#if __tenet_mentions(__errno_location)
  __m_errno = code;
#endif
  return -1;
}

// The front end lowers a call of these in place, unless a policy watches it.
void *__lib_malloc(__SIZE_TYPE__ size) { return __builtin_malloc(size); }

void *__lib_calloc(__SIZE_TYPE__ count, __SIZE_TYPE__ size) { return __builtin_calloc(count, size); }

void __lib_free(void *p) { __builtin_free(p); }

void __lib_exit(int status) { __builtin_exit(status); }

void __lib_abort(void) { __builtin_abort(); }

void (*__m_exit_handlers[32])(void);

int __m_exit_count;

// The front end has this run when the program exits.
void __m_run_at_exit(void) {
  while (__m_exit_count) __m_exit_handlers[--__m_exit_count]();
}

int __lib_atexit(void (*handler)(void)) {
  (void)sizeof(&__m_run_at_exit); // so that it is linked
  __tenet_atomic {
    if (__m_exit_count == 32) return -1;
    __m_exit_handlers[__m_exit_count++] = handler;
    return 0;
  }
}

void *__lib_realloc(void *old, __SIZE_TYPE__ size) {
  if (!old) return __lib_malloc(size);
  __SIZE_TYPE__ held = __tenet_extent(old);
  void *fresh = __lib_malloc(size);
  __tenet_copy(fresh, old, held < size ? held : size);
  __lib_free(old);
  return fresh;
}

void *__lib_reallocarray(void *old, __SIZE_TYPE__ count, __SIZE_TYPE__ size) {
  if (size && count > __SIZE_MAX__ / size) return 0;
  return __lib_realloc(old, count * size);
}

void *__lib_aligned_alloc(__SIZE_TYPE__ alignment, __SIZE_TYPE__ size) { return __lib_malloc(size); }

int __lib_posix_memalign(void **out, __SIZE_TYPE__ alignment, __SIZE_TYPE__ size) {
  *out = __lib_malloc(size);
  return 0;
}

char *__lib_getenv(const char *name) { return 0; }

int __lib_abs(int x) { return x < 0 ? -x : x; }

long __lib_labs(long x) { return x < 0 ? -x : x; }

long long __lib_llabs(long long x) { return x < 0 ? -x : x; }

int __lib_rand(void) { return __tenet_any(unsigned) >> 1; }

int __lib_rand_r(unsigned *seed) { return __lib_rand(); }

long __lib_random(void) { return __lib_rand(); }

void __lib_srand(unsigned seed) {}

void __lib_srandom(unsigned seed) {}

int __m_digit(int c) { return __lib_isdigit(c) ? c - '0' : __lib_isalpha(c) ? (c | 32) - 'a' + 10 : 36; }

const char *__m_skip_sign(const char *s, int *negative) {
  while (__lib_isspace(*s)) s++;
  *negative = *s == '-';
  return *s == '-' || *s == '+' ? s + 1 : s;
}

// Reads an integer of a type whose largest value is "most".
unsigned long long __m_parse_integer(const char *text, char **end, int base, unsigned long long most, int is_signed) {
  int negative, too_large = 0;
  const char *s = __m_skip_sign(text, &negative);
  if ((base == 0 || base == 16) && s[0] == '0' && (s[1] | 32) == 'x' && __m_digit(s[2]) < 16) {
    base = 16;
    s += 2;
  }
  if (base == 0) base = *s == '0' ? 8 : 10;
  if (is_signed && negative) most++;
  unsigned long long value = 0;
  for (int digit; (digit = __m_digit(*s)) < base; text = ++s) {
    if (value > (most - digit) / base) too_large = 1;
    value = too_large ? most : value * base + digit;
  }
  if (end) *end = (char *)text;
  if (too_large) __m_fail(__ERANGE);
  return negative && (is_signed || !too_large) ? -value : value;
}

long __lib_strtol(const char *s, char **end, int base) { return __m_parse_integer(s, end, base, __LONG_MAX__, 1); }

long long __lib_strtoll(const char *s, char **end, int base) { return __m_parse_integer(s, end, base, __LONG_LONG_MAX__, 1); }

unsigned long __lib_strtoul(const char *s, char **end, int base) { return __m_parse_integer(s, end, base, ~0UL, 0); }

unsigned long long __lib_strtoull(const char *s, char **end, int base) { return __m_parse_integer(s, end, base, ~0ULL, 0); }

int __lib_atoi(const char *s) { return __lib_strtol(s, 0, 10); }

long __lib_atol(const char *s) { return __lib_strtol(s, 0, 10); }

long long __lib_atoll(const char *s) { return __lib_strtoll(s, 0, 10); }

// One multiplication or division rounds correctly while both of its operands are exact.
double __lib_strtod(const char *text, char **end) {
  int negative, point = 0;
  long exponent = 0;
  double digits = 0, scale = 1;
  const char *s = __m_skip_sign(text, &negative);
  if (!__lib_strncasecmp(s, "0x", 2) || !__lib_strncasecmp(s, "inf", 3) || !__lib_strncasecmp(s, "nan", 3))
    __tenet_unmodelled("strtod on a text that is not decimal");
  int found = __lib_isdigit(s[*s == '.']);
  for (; found && (__lib_isdigit(*s) || (*s == '.' && !point)); text = ++s) {
    if (*s == '.') {
      point = 1;
    } else {
      digits = digits * 10 + (*s - '0');
      exponent -= point;
    }
  }
  if (found && (*s | 32) == 'e' && __lib_isdigit(s[1 + (s[1] == '-' || s[1] == '+')]))
    exponent += (int)__m_parse_integer(s + 1, (char **)&text, 10, 9999, 1);
  if (end) *end = (char *)text;
  if (digits >= 9007199254740992.0 || exponent > 22 || exponent < -22) __tenet_unmodelled("strtod on so long a number");
  for (long i = __lib_labs(exponent); i > 0; i--) scale *= 10;
  digits = exponent < 0 ? digits / scale : digits * scale;
  return negative && found ? -digits : digits;
}

double __lib_atof(const char *s) { return __lib_strtod(s, 0); }

// A stable sort, as glibc's is.
void __lib_qsort(void *base, __SIZE_TYPE__ count, __SIZE_TYPE__ size, int (*compare)(const void *, const void *)) {
  char *first = (char *)base, *held = (char *)__lib_malloc(size);
  for (__SIZE_TYPE__ i = 1; i < count; i++) {
    __SIZE_TYPE__ low = 0, high = i;
    while (low < high) {
      __SIZE_TYPE__ middle = (low + high) / 2;
      if (compare(first + middle * size, first + i * size) <= 0)
        low = middle + 1;
      else
        high = middle;
    }
    __tenet_copy(held, first + i * size, size);
    __tenet_copy(first + (low + 1) * size, first + low * size, (i - low) * size);
    __tenet_copy(first + low * size, held, size);
  }
  __lib_free(held);
}

void *__lib_bsearch(const void *key, const void *base, __SIZE_TYPE__ count, __SIZE_TYPE__ size,
                    int (*compare)(const void *, const void *)) {
  for (__SIZE_TYPE__ low = 0; low < count;) {
    __SIZE_TYPE__ middle = (low + count) / 2;
    char *element = (char *)base + middle * size;
    int order = compare(key, element);
    if (order == 0) return element;
    if (order > 0)
      low = middle + 1;
    else
      count = middle;
  }
  return 0;
}

long __lib_time(long *out) {
  long now = __m_now();
  if (out) *out = now;
  return now;
}

// A reading of a clock is arbitrary, but small enough to convert to nanoseconds.
long __m_now(void) { return __tenet_any(unsigned) >> 2; }

long __lib_clock(void) { return __m_now(); }

double __lib_difftime(long later, long earlier) { return (double)later - (double)earlier; }

int __lib_clock_gettime(int clock, void *out) {
  ((long *)out)[0] = __m_now();
  ((long *)out)[1] = __tenet_any(unsigned) % 1000000000;
  return 0;
}

int __lib_timespec_get(void *out, int base) { return __lib_clock_gettime(0, out) + base; }

int __lib_gettimeofday(void *out, void *zone) {
  __lib_clock_gettime(0, out);
  ((long *)out)[1] /= 1000;
  return 0;
}

int __lib_getpid(void) { return 1 + __tenet_any(unsigned short); }
