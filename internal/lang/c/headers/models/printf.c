// The printf family, for a format that the front end has not compiled.

// Text goes to standard output, or else to the buffer while there is room.
struct __m_sink {
  int printed;
  char *buffer;
  __SIZE_TYPE__ room, count;
};

void __m_put(struct __m_sink *out, int c, int times) {
  for (; times > 0; times--, out->count++) {
    if (out->printed)
      __lib_putchar(c);
    else if (out->count + 1 < out->room)
      out->buffer[out->count] = c;
  }
}

// One conversion. A precision below zero is none.
struct __m_spec {
  int left, zeros, alternate, sign, width, precision, size, letter;
};

void __m_put_field(struct __m_sink *out, struct __m_spec *spec, const char *prefix, int zeros, const char *text,
                   int length) {
  int padding = spec->width - (int)__lib_strlen(prefix) - zeros - length;
  if (spec->zeros && !spec->left && padding > 0) {
    zeros += padding;
    padding = 0;
  }
  if (!spec->left) __m_put(out, ' ', padding);
  while (*prefix) __m_put(out, *prefix++, 1);
  __m_put(out, '0', zeros);
  for (int i = 0; i < length; i++) __m_put(out, text[i], 1);
  if (spec->left) __m_put(out, ' ', padding);
}

const char *__m_sign(struct __m_spec *spec, int negative) {
  if (negative) return "-";
  if (spec->sign == '+') return "+";
  if (spec->sign == ' ') return " ";
  return "";
}

void __m_put_integer(struct __m_sink *out, struct __m_spec *spec, unsigned long long value) {
  int letter = spec->letter, unused = 64 - 8 * spec->size;
  int base = (letter | 32) == 'x' ? 16 : letter == 'o' ? 8 : 10;
  const char *prefix = "";
  if (letter == 'd' || letter == 'i') {
    long long number = (long long)(value << unused) >> unused;
    prefix = __m_sign(spec, number < 0);
    value = number < 0 ? -(unsigned long long)number : number;
  } else {
    value = value << unused >> unused;
  }
  if (spec->alternate && value && base == 16) prefix = letter == 'x' ? "0x" : "0X";
  char digits[22];
  int n = 0;
  for (; value; value /= base) digits[21 - n++] = value % base + (value % base < 10 ? '0' : letter - 'x' + 'a' - 10);
  int least = spec->precision < 0 ? 1 : spec->precision;
  if (spec->alternate && base == 8 && least <= n) least = n + 1;
  if (spec->precision >= 0) spec->zeros = 0;
  __m_put_field(out, spec, prefix, least > n ? least - n : 0, digits + 22 - n, n);
}

// Byte i of the text of a float.
int __m_float_byte(double x, int letter, int precision, int i) {
#define __AT(p)                                                  \
  case p:                                                        \
    if (letter == 'f') return __tenet_format("%." #p "f", x, i); \
    if (letter == 'e') return __tenet_format("%." #p "e", x, i); \
    return __tenet_format("%." #p "g", x, i);
  switch (precision) {
    __AT(0) __AT(1) __AT(2) __AT(3) __AT(4) __AT(5) __AT(6) __AT(7) __AT(8) __AT(9)
    __AT(10) __AT(11) __AT(12) __AT(13) __AT(14) __AT(15) __AT(16) __AT(17)
  }
  __tenet_unmodelled("a precision above 17");
  return 0;
}

void __m_put_float(struct __m_sink *out, struct __m_spec *spec, double x) {
  if (spec->alternate) __tenet_unmodelled("the flag # on a float");
  char text[330];
  int n = 0;
  for (int c; (c = __m_float_byte(x, spec->letter | 32, spec->precision < 0 ? 6 : spec->precision, n));)
    text[n++] = spec->letter & 32 ? c : __lib_toupper(c);
  int negative = text[0] == '-';
  if (!__m_is_digit(text[negative])) spec->zeros = 0;
  __m_put_field(out, spec, __m_sign(spec, negative), 0, text + negative, n - negative);
}

// Reads a length modifier, and returns the size of the integer that it stands for.
int __m_length_modifier(const char **format) {
  int c = **format, doubled = c && (*format)[1] == c && (c == 'h' || c == 'l');
  if (!c || !__lib_strchr("hljztL", c)) return sizeof(int);
  *format += 1 + doubled;
  if (c == 'h') return doubled ? 1 : 2;
  return doubled || c == 'j' || c == 'L' ? 8 : sizeof(long);
}

int __m_decimal(const char **format) {
  int n = 0;
  while (__m_is_digit(**format)) n = n * 10 + (*(*format)++ - '0');
  return n;
}

// Returns the rest of the format.
const char *__m_read_spec(struct __m_spec *spec, const char *f, __builtin_va_list *args) {
  spec->left = spec->zeros = spec->alternate = spec->sign = 0;
  for (; *f && __lib_strchr("-0#+ ", *f); f++) {
    spec->left |= *f == '-';
    spec->zeros |= *f == '0';
    spec->alternate |= *f == '#';
    if (*f == '+' || (*f == ' ' && !spec->sign)) spec->sign = *f;
  }
  spec->width = *f == '*' ? (f++, __builtin_va_arg(*args, int)) : __m_decimal(&f);
  spec->left |= spec->width < 0;
  spec->width = __lib_abs(spec->width);
  spec->precision = *f != '.' ? -1 : *++f == '*' ? (f++, __builtin_va_arg(*args, int)) : __m_decimal(&f);
  spec->size = __m_length_modifier(&f);
  spec->letter = *f;
  return f + 1;
}

void __m_convert(struct __m_sink *out, struct __m_spec *spec, __builtin_va_list *args) {
  int letter = spec->letter;
  if (letter == '%') {
    __m_put(out, '%', 1);
  } else if ((letter == 'c' || letter == 's') && spec->size != sizeof(int)) {
    __tenet_unmodelled("a wide character");
  } else if (letter == 'c') {
    char c = __builtin_va_arg(*args, int);
    __m_put_field(out, spec, "", 0, &c, 1);
  } else if (letter == 's') {
    const char *s = __builtin_va_arg(*args, const char *);
    __REQUIRE(!out->room || s != out->buffer, "sprintf is given its destination as an argument");
    spec->zeros = 0;
    __m_put_field(out, spec, "", 0, s, __lib_strnlen(s, spec->precision));
  } else if (letter == 'p') {
    spec->letter = 'x';
    spec->alternate = 1;
    spec->size = sizeof(void *);
    void *p = __builtin_va_arg(*args, void *);
    p ? __m_put_integer(out, spec, (__SIZE_TYPE__)p) : __m_put_field(out, spec, "", 0, "(nil)", 5);
  } else if (letter && __lib_strchr("diuxXo", letter)) {
    int wide = spec->size == 8;
    __m_put_integer(out, spec, wide ? __builtin_va_arg(*args, unsigned long long) : __builtin_va_arg(*args, unsigned));
  } else if (letter && __lib_strchr("fFeEgG", letter)) {
    __m_put_float(out, spec, __builtin_va_arg(*args, double));
  } else {
    __tenet_unmodelled("this conversion of printf");
  }
}

int __m_print(int printed, char *buffer, __SIZE_TYPE__ room, const char *format, __builtin_va_list given) {
  struct __m_sink out = {printed, buffer, room, 0};
  __builtin_va_list args;
  __builtin_va_copy(args, given);
  while (*format) {
    if (*format != '%') {
      __m_put(&out, *format++, 1);
      continue;
    }
    struct __m_spec spec;
    format = __m_read_spec(&spec, format + 1, &args);
    __m_convert(&out, &spec, &args);
  }
  if (room) buffer[out.count < room ? out.count : room - 1] = 0;
  return out.count;
}

int __lib_vfprintf(void *stream, const char *format, __builtin_va_list args) {
  // The text is made first, so that the section which prints it stays short.
  char text[256];
  int n = __m_print(0, text, sizeof text, format, args);
  if (stream != __STDOUT) return __m_write_fails(stream) ? -1 : n;
  if (n < (int)sizeof text)
    __m_print_bytes(text, n);
  else
    __tenet_atomic { __m_print(1, 0, 0, format, args); }
  return n;
}
// The front end calls this for the %s of a format that it has compiled, so it comes with printf.
void __m_print_string(const char *s, int width, int precision, int shown) {
  int n = __lib_strnlen(s, precision);
  __tenet_atomic {
    for (int i = n; shown && i < width; i++) __tenet_print("%c", ' ');
    for (int i = 0; shown && i < n; i++) __tenet_print("%c", (unsigned char)s[i]);
    for (int i = n; shown && i < -width; i++) __tenet_print("%c", ' ');
  }
}

int __lib_vprintf(const char *format, __builtin_va_list args) { return __lib_vfprintf(__STDOUT, format, args); }

int __lib_vsnprintf(char *s, __SIZE_TYPE__ room, const char *format, __builtin_va_list args) {
  return __m_print(0, s, room, format, args);
}

int __lib_vsprintf(char *s, const char *format, __builtin_va_list args) {
  return __m_print(0, s, __SIZE_MAX__, format, args);
}

int __lib_printf(const char *format, ...) { __WITH_ARGS(format, __lib_vprintf(format, args)); }

int __lib_fprintf(void *stream, const char *format, ...) {
  __WITH_ARGS(format, __lib_vfprintf(stream, format, args));
}

int __lib_sprintf(char *s, const char *format, ...) { __WITH_ARGS(format, __lib_vsprintf(s, format, args)); }

int __lib_snprintf(char *s, __SIZE_TYPE__ room, const char *format, ...) {
  __WITH_ARGS(format, __lib_vsnprintf(s, room, format, args));
}

int __lib_vasprintf(char **s, const char *format, __builtin_va_list args) {
  *s = (char *)__lib_malloc(__m_print(0, 0, 0, format, args) + 1);
  return __lib_vsprintf(*s, format, args);
}

int __lib_asprintf(char **s, const char *format, ...) { __WITH_ARGS(format, __lib_vasprintf(s, format, args)); }
