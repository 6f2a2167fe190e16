// <stdlib.h>.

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
    if (__m_exit_count == 32) __tenet_unmodelled("more than 32 calls of atexit");
    __m_exit_handlers[__m_exit_count++] = handler;
    return 0;
  }
}

// The block always moves, as it may. glibc frees one that is to have no size.
void *__lib_realloc(void *old, __SIZE_TYPE__ size) {
  if (!old) return __lib_malloc(size);
  void *fresh = 0;
  if (size) {
    __SIZE_TYPE__ held = __tenet_extent(old);
    fresh = __lib_malloc(size);
    __tenet_copy(fresh, old, held < size ? held : size);
  }
  __lib_free(old);
  return fresh;
}

void *__lib_reallocarray(void *old, __SIZE_TYPE__ count, __SIZE_TYPE__ size) {
  if (!size || count <= __SIZE_MAX__ / size) return __lib_realloc(old, count * size);
  __m_fail(__ENOMEM);
  return 0;
}

int __m_is_power_of_two(__SIZE_TYPE__ n) { return n && !(n & (n - 1)); }

void *__lib_aligned_alloc(__SIZE_TYPE__ alignment, __SIZE_TYPE__ size) {
  __REQUIRE(__m_is_power_of_two(alignment), "aligned_alloc is given an alignment that is no power of two");
#define __UP_TO(n) if (alignment <= n) return __tenet_aligned_malloc(size, n);
  __UP_TO(16) __UP_TO(32) __UP_TO(64) __UP_TO(128) __UP_TO(256) __UP_TO(512) __UP_TO(1024) __UP_TO(2048) __UP_TO(4096)
  __tenet_unmodelled("an alignment above 4096");
  return 0;
}

int __lib_posix_memalign(void **out, __SIZE_TYPE__ alignment, __SIZE_TYPE__ size) {
  if (!__m_is_power_of_two(alignment) || alignment < sizeof(void *)) return __EINVAL;
  *out = __lib_aligned_alloc(alignment, size);
  return 0;
}

// The variables that have been asked for, so that each keeps its value.
struct __m_variable {
  char name[64];
  const char *value;
};

struct __m_variable __m_environment[8];

// Where the input is arbitrary, so is the environment. A few values stand for it, to find faults, and prove nothing.
const char *__m_any_setting(void) {
  if (!__tenet_input_fails()) return 0;
  if (__PERHAPS()) return "1";
  if (__PERHAPS()) return "0";
  if (__PERHAPS()) return "-1";
  if (__PERHAPS()) return "";
#define __TEN(text) text text text text text text text text text text
  if (__PERHAPS()) return __TEN(__TEN("/a/b"));
  __tenet_unmodelled("a run with an environment variable set (--input covers only the run with none)");
  return 0;
}

char *__lib_getenv(const char *name) {
  __SIZE_TYPE__ length = __lib_strlen(name);
  if (!length) return 0;
  __tenet_atomic {
    for (struct __m_variable *v = __m_environment; v != __m_environment + 8 && length < sizeof v->name; v++) {
      if (!*v->name) {
        __tenet_copy(v->name, name, length);
        v->value = __m_any_setting();
      }
      if (!__lib_strcmp(v->name, name)) return (char *)v->value;
    }
  }
  __tenet_unmodelled("so many environment variables, or so long a name");
  return 0;
}

int __lib_abs(int x) { return x < 0 ? -x : x; }

long __lib_labs(long x) { return x < 0 ? -x : x; }

long long __lib_llabs(long long x) { return x < 0 ? -x : x; }

int __lib_rand(void) { return __tenet_any(unsigned) >> 1; }

// Threads that share a seed race.
int __lib_rand_r(unsigned *seed) {
  *seed = *seed | 0;
  return __lib_rand();
}

long __lib_lrand48(void) { return __lib_rand(); }

double __lib_drand48(void) { return (__tenet_any(unsigned long long) >> 16) * 0x1p-48; }

void __lib_srand48(long seed) {}

long __lib_random(void) { return __lib_rand(); }

void __lib_srand(unsigned seed) {}

void __lib_srandom(unsigned seed) {}

const char *__m_skip_sign(const char *s, int *negative) {
  while (__m_is_space(*s)) s++;
  *negative = *s == '-';
  return *s == '-' || *s == '+' ? s + 1 : s;
}

// Reads an integer of a type whose largest value is "most".
unsigned long long __m_parse_integer(const char *text, char **end, int base, unsigned long long most, int is_signed,
                                     int *overflowed) {
  if (base < 0 || base == 1 || base > 36) {
    __m_fail(__EINVAL);
    return 0;
  }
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
  if (overflowed) *overflowed = too_large;
  return negative && (is_signed || !too_large) ? -value : value;
}

long __lib_strtol(const char *s, char **end, int base) {
  return __m_parse_integer(s, end, base, __LONG_MAX__, 1, 0);
}

long long __lib_strtoll(const char *s, char **end, int base) {
  return __m_parse_integer(s, end, base, __LONG_LONG_MAX__, 1, 0);
}

unsigned long __lib_strtoul(const char *s, char **end, int base) {
  return __m_parse_integer(s, end, base, ~0UL, 0, 0);
}

unsigned long long __lib_strtoull(const char *s, char **end, int base) {
  return __m_parse_integer(s, end, base, ~0ULL, 0, 0);
}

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
  int found = __m_is_digit(s[*s == '.']);
  for (; found && (__m_is_digit(*s) || (*s == '.' && !point)); text = ++s) {
    if (*s == '.') {
      point = 1;
    } else {
      digits = digits * 10 + (*s - '0');
      exponent -= point;
    }
  }
  if (found && (*s | 32) == 'e' && __m_is_digit(s[1 + (s[1] == '-' || s[1] == '+')]))
    exponent += (int)__m_parse_integer(s + 1, (char **)&text, 10, 9999, 1, 0);
  if (end) *end = (char *)text;
  if (digits >= 9007199254740992.0 || exponent > 22 || exponent < -22) __tenet_unmodelled("strtod on so long a number");
  for (long i = __lib_labs(exponent); i > 0; i--) scale *= 10;
  digits = exponent < 0 ? digits / scale : digits * scale;
  return negative && found ? -digits : digits;
}

double __lib_atof(const char *s) { return __lib_strtod(s, 0); }

float __lib_strtof(const char *s, char **end) { return __lib_strtod(s, end); }

// glibc's merge sort, so that even a poor comparison gives the order that it gives there.
void __m_merge_sort(char *first, __SIZE_TYPE__ count, __SIZE_TYPE__ size, int (*compare)(const void *, const void *),
                    char *spare) {
  if (count < 2) return;
  char *middle = first + count / 2 * size, *end = first + count * size;
  __m_merge_sort(first, count / 2, size, compare, spare);
  __m_merge_sort(middle, count - count / 2, size, compare, spare);
  char *left = first, *right = middle, *out = spare;
  for (; left != middle; out += size) {
    if (right == end || compare(left, right) <= 0) {
      __tenet_copy(out, left, size);
      left += size;
    } else {
      __tenet_copy(out, right, size);
      right += size;
    }
  }
  __tenet_copy(first, spare, out - spare);
}

void __lib_qsort(void *base, __SIZE_TYPE__ count, __SIZE_TYPE__ size, int (*compare)(const void *, const void *)) {
  __m_read_all(base, count * size);
  char *spare = (char *)__builtin_malloc(count * size);
  __m_merge_sort((char *)base, count, size, compare, spare);
  __builtin_free(spare);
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
