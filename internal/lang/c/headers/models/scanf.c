// The scanf family, for a format that the front end has not compiled.

// Text comes from a string, or else from the stream, through one byte of look-ahead.
struct __m_source {
  const char *text;
  void *stream;
  int ahead; // -2 if there is none
};

int __m_peek(struct __m_source *in) {
  if (in->text) return *in->text ? (unsigned char)*in->text : -1;
  if (in->ahead == -2) in->ahead = in->stream == (void *)1 ? __m_note_end(__tenet_input_peek()) : __lib_fgetc(in->stream);
  return in->ahead;
}

int __m_take(struct __m_source *in) {
  int c = __m_peek(in);
  in->ahead = -2;
  if (in->text)
    in->text++;
  else if (in->stream == (void *)1)
    __tenet_input_byte();
  return c;
}

void __m_skip_space(struct __m_source *in) {
  while (__lib_isspace(__m_peek(in))) __m_take(in);
}

// Whether c may be part of a %c, a %s or a %[, whose set follows the letter.
int __m_in_set(const char *letter, int c) {
  if (c < 0) return 0;
  if (*letter != '[') return *letter == 'c' || !__lib_isspace(c);
  int negated = letter[1] == '^';
  const char *first = letter + 1 + negated;
  for (const char *p = first; *p != ']' || p == first; p++)
    if (*p == '-' && p != first && p[1] != ']' ? p[-1] <= c && c <= p[1] : *p == (char)c) return !negated;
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

// Whether c can follow the first n bytes of a number. A base of 1 stands for a float.
int __m_continues_number(const char *text, int n, int c, int base) {
  int last = n ? text[n - 1] | 32 : 0;
  if (c == '-' || c == '+') return n == 0 || (base == 1 && last == 'e');
  if (base == 1) return __lib_isdigit(c) || (c == '.' && !__lib_memchr(text, '.', n)) || (n && (c | 32) == 'e');
  if ((c | 32) == 'x') return (base == 0 || base == 16) && last == '0' && n <= 2;
  return __m_digit(c) < (base ? base : __lib_memchr(text, 'x', n) || __lib_memchr(text, 'X', n) ? 16 : 10);
}

int __m_scan_number(struct __m_source *in, int letter, int width, int size, int wide, void *to) {
  int base = letter == 'i' ? 0 : letter == 'o' ? 8 : letter == 'x' ? 16 : letter == 'd' || letter == 'u' ? 10 : 1, n = 0;
  char text[64], *end;
  for (; n < (width && width < 63 ? width : 63) && __m_continues_number(text, n, __m_peek(in), base); n++) text[n] = __m_take(in);
  text[n] = 0;
  if (base == 1) {
    double x = __lib_strtod(text, &end);
    if (to && end != text && wide) *(double *)to = x;
    if (to && end != text && !wide) *(float *)to = x;
  } else {
    unsigned long long x = __lib_strtoull(text, &end, base);
    if (to && end != text) __tenet_copy(to, &x, size);
  }
  return end != text;
}

int __m_scan(const char *text, void *stream, const char *f, __builtin_va_list args) {
  struct __m_source in = {text, stream, -2};
  int stored = 0;
  for (; *f; f++) {
    if (__lib_isspace(*f)) {
      __m_skip_space(&in);
      continue;
    }
    if (*f != '%' || *++f == '%') {
      if (__m_peek(&in) != (unsigned char)*f) break;
      __m_take(&in);
      continue;
    }
    void *to = *f == '*' ? (f++, (void *)0) : __builtin_va_arg(args, void *);
    int width = __m_decimal(&f), wide = *f == 'l' || *f == 'L', size = __m_length_modifier(&f);
    if (!*f || !__lib_strchr("cs[diuoxXfegFEG", *f)) __tenet_unmodelled("this conversion of scanf");
    if (*f != 'c' && *f != '[') __m_skip_space(&in);
    if (__lib_strchr("cs[", *f) ? !__m_scan_text(&in, f, width, (char *)to) : !__m_scan_number(&in, *f | 32, width, size, wide, to)) break;
    if (*f == '[') f = __lib_strchr(f + 2 + (f[1] == '^'), ']');
    stored += to != 0;
  }
  return !stored && *f && __m_peek(&in) < 0 ? -1 : stored;
}

int __lib_scanf(const char *format, ...) { __WITH_ARGS(format, __m_scan(0, (void *)1, format, args)); }

int __lib_fscanf(void *stream, const char *format, ...) { __WITH_ARGS(format, __m_scan(0, stream, format, args)); }

int __lib_sscanf(const char *s, const char *format, ...) {
  __lib_strlen(s);
  __WITH_ARGS(format, __m_scan(s, 0, format, args));
}
