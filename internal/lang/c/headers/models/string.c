// <string.h> and <strings.h>.

// A pointer must be valid even where the size is 0.
void __m_not_null(const void *p) { __tenet_assert(p != 0, "memory", "the library is given a null pointer"); }

// Reads n bytes without using their values, so that padding may be among them.
void __m_read_all(const void *data, __SIZE_TYPE__ n) {
  __m_not_null(data);
  void *copy = __builtin_malloc(n);
  __tenet_copy(copy, data, n);
  __builtin_free(copy);
}

void *__lib_memmove(void *to, const void *from, __SIZE_TYPE__ n) {
  __m_not_null(to);
  __m_not_null(from);
  __tenet_copy(to, from, n);
  return to;
}

// Pointers into different objects have no order, so this asks for equality, where both may lie in one object with
// room to spare. A copy onto itself passes, as it does with AddressSanitizer.
void *__lib_memcpy(void *to, const void *from, __SIZE_TYPE__ n) {
  if (n > 1 && __tenet_extent(to) > n && __tenet_extent(to) == __tenet_extent(from)) {
    for (__SIZE_TYPE__ i = 1; i < n; i++)
      __REQUIRE((char *)to + i != from && (char *)from + i != to, "the source and the destination of a copy overlap");
  }
  return __lib_memmove(to, from, n);
}

void *__lib_mempcpy(void *to, const void *from, __SIZE_TYPE__ n) { return (char *)__lib_memcpy(to, from, n) + n; }

void *__lib_memset(void *to, int byte, __SIZE_TYPE__ n) {
  __m_not_null(to);
  __tenet_fill(to, (unsigned char)byte, n);
  return to;
}

void __lib_explicit_bzero(void *to, __SIZE_TYPE__ n) { __lib_memset(to, 0, n); }

void __lib_bzero(void *to, __SIZE_TYPE__ n) { __lib_memset(to, 0, n); }

// It may read all n bytes of each, though the first differ.
int __lib_memcmp(const void *a, const void *b, __SIZE_TYPE__ n) {
  const unsigned char *x = (const unsigned char *)a, *y = (const unsigned char *)b;
  __m_not_null(a);
  __m_not_null(b);
  if (n) {
    unsigned char last;
    __tenet_copy(&last, x + (n - 1), 1);
    __tenet_copy(&last, y + (n - 1), 1);
  }
  for (__SIZE_TYPE__ i = 0; i < n; i++)
    if (x[i] != y[i]) return x[i] - y[i];
  return 0;
}

void *__lib_memchr(const void *s, int c, __SIZE_TYPE__ n) {
  for (unsigned char *p = (unsigned char *)s; n > 0; p++, n--)
    if (*p == (unsigned char)c) return p;
  return 0;
}

__SIZE_TYPE__ __lib_strlen(const char *s) {
  __SIZE_TYPE__ n = 0;
  while (s[n]) n++;
  return n;
}

__SIZE_TYPE__ __lib_strnlen(const char *s, __SIZE_TYPE__ most) {
  __SIZE_TYPE__ n = 0;
  while (n < most && s[n]) n++;
  return n;
}

char *__lib_stpcpy(char *to, const char *from) {
  __SIZE_TYPE__ n = __lib_strlen(from);
  __REQUIRE(to != from, "a string is copied onto itself");
  __lib_memcpy(to, from, n + 1);
  return to + n;
}

char *__lib_strcpy(char *to, const char *from) {
  __lib_stpcpy(to, from);
  return to;
}

char *__lib_strncpy(char *to, const char *from, __SIZE_TYPE__ size) {
  __SIZE_TYPE__ n = __lib_strnlen(from, size);
  __lib_memcpy(to, from, n);
  __lib_memset(to + n, 0, size - n);
  return to;
}

char *__lib_strcat(char *to, const char *from) {
  __REQUIRE(to != from, "a string is appended to itself");
  __lib_stpcpy(to + __lib_strlen(to), from);
  return to;
}

char *__lib_strncat(char *to, const char *from, __SIZE_TYPE__ most) {
  char *end = to + __lib_strlen(to);
  __SIZE_TYPE__ n = __lib_strnlen(from, most);
  __lib_memcpy(end, from, n);
  end[n] = 0;
  return to;
}

int __lib_strncmp(const char *a, const char *b, __SIZE_TYPE__ n) {
  for (; n > 0; a++, b++, n--) {
    unsigned char x = *a, y = *b;
    if (x != y || !x) return x - y;
  }
  return 0;
}

int __lib_strcmp(const char *a, const char *b) { return __lib_strncmp(a, b, __SIZE_MAX__); }

int __lib_strcoll(const char *a, const char *b) { return __lib_strcmp(a, b); }

int __lib_strncasecmp(const char *a, const char *b, __SIZE_TYPE__ n) {
  for (; n > 0; a++, b++, n--) {
    int x = __lib_tolower((unsigned char)*a), y = __lib_tolower((unsigned char)*b);
    if (x != y || !x) return x - y;
  }
  return 0;
}

int __lib_strcasecmp(const char *a, const char *b) { return __lib_strncasecmp(a, b, __SIZE_MAX__); }

char *__lib_strchr(const char *s, int c) {
  for (; *s != (char)c; s++)
    if (!*s) return 0;
  return (char *)s;
}

char *__lib_strrchr(const char *s, int c) {
  for (const char *last = 0;; s++) {
    if (*s == (char)c) last = s;
    if (!*s) return (char *)last;
  }
}

char *__lib_strstr(const char *s, const char *part) {
  for (__SIZE_TYPE__ n = __lib_strlen(part); __lib_strncmp(s, part, n); s++)
    if (!*s) return 0;
  return (char *)s;
}

__SIZE_TYPE__ __lib_strspn(const char *s, const char *set) {
  __SIZE_TYPE__ n = 0;
  __lib_strlen(set);
  while (s[n] && __lib_strchr(set, s[n])) n++;
  return n;
}

__SIZE_TYPE__ __lib_strcspn(const char *s, const char *set) {
  __SIZE_TYPE__ n = 0;
  while (!__lib_strchr(set, s[n])) n++;
  return n;
}

char *__lib_strpbrk(const char *s, const char *set) {
  s += __lib_strcspn(s, set);
  return *s ? (char *)s : (char *)0;
}

char *__lib_strtok_r(char *s, const char *separators, char **rest) {
  if (!s) s = *rest;
  s += __lib_strspn(s, separators);
  char *end = s + __lib_strcspn(s, separators);
  if (*end) *end++ = 0;
  *rest = end;
  return s == end ? (char *)0 : s;
}

char *__lib_strsep(char **rest, const char *separators) {
  char *s = *rest;
  if (s && (*rest = __lib_strpbrk(s, separators))) *(*rest)++ = 0;
  return s;
}

char *__m_position_of_strtok;

char *__lib_strtok(char *s, const char *separators) { return __lib_strtok_r(s, separators, &__m_position_of_strtok); }

char *__lib_strndup(const char *s, __SIZE_TYPE__ most) {
  __SIZE_TYPE__ n = __lib_strnlen(s, most);
  char *copy = (char *)__lib_malloc(n + 1);
  __lib_memmove(copy, s, n);
  copy[n] = 0;
  return copy;
}

char *__lib_strdup(const char *s) { return __lib_strndup(s, __SIZE_MAX__); }
