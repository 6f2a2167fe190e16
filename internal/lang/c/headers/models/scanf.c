// The scanf family, for a format that the front end has not compiled.

// Text comes from a string, or else from the stream, through one byte of look-ahead.
struct __m_source {
  const char *text;
  void *stream;
  int ahead; // -2 if there is none
  int taken; // from the string
};

int __m_peek(struct __m_source *in) {
  if (in->text) return *in->text ? (unsigned char)*in->text : -1;
  if (in->ahead == -2) in->ahead = in->stream == __STDIN ? __m_note_end(__tenet_input_peek()) : __lib_fgetc(in->stream);
  return in->ahead;
}

int __m_take(struct __m_source *in) {
  int c = __m_peek(in);
  in->ahead = -2;
  if (in->text) in->text++, in->taken++;
  if (in->stream == __STDIN) __tenet_input_byte();
  return c;
}

void __m_skip_space(struct __m_source *in) {
  while (__m_is_space(__m_peek(in))) __m_take(in);
}

// Whether c may be part of a %c, a %s or a %[, whose set follows the letter.
int __m_in_set(const char *letter, int c) {
  if (c < 0) return 0;
  if (*letter != '[') return *letter == 'c' || !__m_is_space(c);
  int negated = letter[1] == '^';
  const char *first = letter + 1 + negated;
  for (const char *p = first; *p != ']' || p == first; p++) {
    int is_range = *p == '-' && p != first && p[1] != ']';
    if (is_range ? p[-1] <= c && c <= p[1] : *p == (char)c) return !negated;
  }
  return negated;
}

int __m_scan_text(struct __m_source *in, const char *letter, int width, char *to) {
  if (!width) width = *letter == 'c' ? 1 : __INT_MAX__;
  int n = 0;
  for (; n < width && __m_in_set(letter, __m_peek(in)); n++) {
    int c = __m_take(in);
    if (to) to[n] = c;
  }
  if (to && n && *letter != 'c') to[n] = 0;
  return n > 0;
}

// Whether c can follow the first n bytes of a float.
int __m_continues_float(const char *text, int n, int c) {
  int last = n ? text[n - 1] | 32 : 0, signed_only = n == 0 || (n == 1 && (last == '-' || last == '+'));
  int has_exponent = __lib_memchr(text, 'e', n) || __lib_memchr(text, 'E', n);
  if ((signed_only && ((c | 32) == 'i' || (c | 32) == 'n')) || (last == '0' && (c | 32) == 'x'))
    __tenet_unmodelled("scanf on a float that is not decimal");
  if (c == '-' || c == '+') return n == 0 || last == 'e';
  if (c == '.') return !has_exponent && !__lib_memchr(text, '.', n);
  if ((c | 32) == 'e') return !has_exponent && (__m_is_digit(last) || (n > 1 && __m_is_digit(text[n - 2])));
  return __m_is_digit(c);
}

// The same for an integer. In base 0, its first bytes tell the base.
int __m_continues_integer(const char *text, int n, int c, int base) {
  if (c == '-' || c == '+') return n == 0;
  int sign = n && (text[0] == '-' || text[0] == '+'), zero = n > sign && text[sign] == '0';
  if ((c | 32) == 'x') return (base == 0 || base == 16) && zero && n == sign + 1;
  if (base == 0) base = !zero ? 10 : n > sign + 1 && (text[sign + 1] | 32) == 'x' ? 16 : 8;
  return __m_digit(c) < base;
}

int __m_scan_number(struct __m_source *in, int letter, int width, int size, int wide, void *to) {
  int is_float = letter == 'f' || letter == 'e' || letter == 'g';
  int base = letter == 'i' ? 0 : letter == 'o' ? 8 : letter == 'x' ? 16 : 10, n = 0;
  char text[64], *end;
  for (; !width || n < width; n++) {
    int c = __m_peek(in);
    if (!(is_float ? __m_continues_float(text, n, c) : __m_continues_integer(text, n, c, base))) break;
    if (n == 63) __tenet_unmodelled("scanf on so long a number");
    text[n] = __m_take(in);
  }
  text[n] = 0;
  if (is_float) {
    double x = __lib_strtod(text, &end);
    if (to && end != text && wide) *(double *)to = x;
    if (to && end != text && !wide) *(float *)to = x;
  } else {
    int is_signed = letter == 'd' || letter == 'i';
    unsigned long long x = is_signed ? __lib_strtoll(text, &end, base) : __lib_strtoull(text, &end, base);
    if (to && end != text) __tenet_copy(to, &x, size);
  }
  return end != text;
}

// Returns the number of values stored, or EOF if the text ended before the first.
int __m_scan_from(struct __m_source *in, const char *f, __builtin_va_list args) {
  int stored = 0;
  for (; *f; f++) {
    if (__m_is_space(*f)) {
      __m_skip_space(in);
      continue;
    }
    int converts = *f == '%';
    if (converts && f[1] == '%') {
      converts = 0;
      f++;
      __m_skip_space(in);
    }
    if (!converts) {
      if (__m_peek(in) != (unsigned char)*f) return stored || __m_peek(in) >= 0 ? stored : -1;
      __m_take(in);
      continue;
    }
    int dropped = *++f == '*';
    f += dropped;
    void *to = dropped ? (void *)0 : __builtin_va_arg(args, void *);
    if (!dropped) __m_not_null(to);
    int width = __m_decimal(&f), wide = *f == 'l' || *f == 'L', size = __m_length_modifier(&f);
    if (*f == 'n' && to && size == sizeof(int) && in->text) {
      *(int *)to = in->taken;
      continue;
    }
    int is_text = *f == 'c' || *f == 's' || *f == '[';
    if (is_text ? wide : !*f || !__lib_strchr("diuoxXfegFEG", *f)) __tenet_unmodelled("this conversion of scanf");
    if (*f != 'c' && *f != '[') __m_skip_space(in);
    if (__m_peek(in) < 0) {
#if __tenet_needed(error_numbers)
      if (__PERHAPS()) __m_errno = 0; // glibc may leave the value that it sets while it skips white space
#endif
      return stored ? stored : -1;
    }
    int matched = is_text ? __m_scan_text(in, f, width, (char *)to)
                          : __m_scan_number(in, *f | 32, width, size, wide, to);
    if (!matched) break;
    if (*f == '[') f = __lib_strchr(f + 2 + (f[1] == '^'), ']');
    stored += !dropped;
  }
  return stored;
}

int __lib_vfscanf(void *stream, const char *format, __builtin_va_list args) {
  struct __m_source in = {0, stream, -2, 0};
  int stored = __m_scan_from(&in, format, args);
  if (stream != __STDIN && in.ahead >= 0) __lib_ungetc(in.ahead, stream);
  return stored;
}

int __lib_vsscanf(const char *s, const char *format, __builtin_va_list args) {
  struct __m_source in = {s, 0, -2, 0};
  __lib_strlen(s);
  return __m_scan_from(&in, format, args);
}

int __lib_scanf(const char *format, ...) {
  struct __m_source in = {0, __STDIN, -2, 0};
  __WITH_ARGS(format, __m_scan_from(&in, format, args));
}

int __lib_fscanf(void *stream, const char *format, ...) { __WITH_ARGS(format, __lib_vfscanf(stream, format, args)); }

int __lib_sscanf(const char *s, const char *format, ...) { __WITH_ARGS(format, __lib_vsscanf(s, format, args)); }
