// Output to the standard streams and to strings, and numbers from standard input.
//
// The inline functions of <ios> work on the real layout. There are no stream buffers and no
// locales. If __FORMATS is 0, the program has no way to change a format or to make a stream.

struct __r_ios {
  void *table;
  long precision, width;
  int flags, throws, state;
  char unused[180];
  void *tied;
  char fill, has_fill;
  void *sink; // one of C's standard streams, or else a struct __r_text
};

struct __r_text {
  char *bytes;
  __size length;
};

struct __r_ios *__r_ios_of(char *stream) { return (struct __r_ios *)(stream + ((long *)*(void **)stream)[-3]); }

// Models: _ZNSo5writeEPKcl
void *__r_write(char *stream, const char *bytes, long n) {
#if __FORMATS
  struct __r_ios *ios = __r_ios_of(stream);
  if (ios->state) return stream;
  if (ios->sink != (void *)2 && ios->sink != (void *)3) {
    struct __r_text *text = (struct __r_text *)ios->sink;
    text->bytes = (char *)__lib_realloc(text->bytes, text->length + n + 1);
    __tenet_copy(text->bytes + text->length, bytes, n);
    text->length += n;
    return stream;
  }
#endif
  _Bool shown = stream == __address__ZSt4cout();
  __tenet_atomic {
    for (long i = 0; i < n; i++) {
      unsigned char c = bytes[i];
      if (shown) __tenet_print("%c", c);
    }
  }
  return stream;
}

// Models: _ZNSo3putEc
void *__r_put(char *stream, char c) {
#if __FORMATS
  return __r_write(stream, &c, 1);
#else
  if (stream == __address__ZSt4cout()) __tenet_print("%c", (unsigned char)c);
  return stream;
#endif
}

// Writes a field. If the padding is internal, it goes after the first "sign" bytes.
void *__r_field(char *stream, const char *bytes, long n, int sign) {
#if __FORMATS
  struct __r_ios *ios = __r_ios_of(stream);
  if (ios->width) {
    int side = ios->flags & 0xb0;
    long before = side == 0x20 ? n : side == 0x10 ? sign : 0;
    __r_write(stream, bytes, before);
    for (long i = n; i < ios->width; i++) __r_put(stream, ios->fill);
    ios->width = 0;
    return __r_write(stream, bytes + before, n - before);
  }
#endif
  return __r_write(stream, bytes, n);
}

// Models: _ZSt16__ostream_insertIcSt11char_traitsIcEERSt13basic_ostreamIT_T0_ES6_PKS3_l
void *__r_insert(char *stream, const char *bytes, long n) { return __r_field(stream, bytes, n, 0); }

// Models: _ZStlsISt11char_traitsIcEERSt13basic_ostreamIcT_ES5_PKc
void *__r_insert_text(char *stream, const char *text) { return __r_field(stream, text, __lib_strlen(text), 0); }

// Models: _ZStlsISt11char_traitsIcEERSt13basic_ostreamIcT_ES5_c
void *__r_insert_char(char *stream, char c) {
#if __FORMATS
  return __r_field(stream, &c, 1, 0);
#else
  return __r_put(stream, c);
#endif
}

// Models: _ZSt4endlIcSt11char_traitsIcEERSt13basic_ostreamIT_T0_ES6_
void *__r_endl(char *stream) { return __r_put(stream, '\n'); }

// Models: _ZNSo5flushEv
void *__r_flush(char *stream) { return stream; }

// A negative number is written by its bits, of which "mask" has all, in any base but ten.
void *__r_insert_integer(char *stream, unsigned long value, _Bool is_signed, unsigned long mask) {
#if __FORMATS
  int flags = __r_ios_of(stream)->flags, base = (flags & 0x4a) == 8 ? 16 : (flags & 0x4a) == 0x40 ? 8 : 10;
  int negative = base == 10 && is_signed && (long)value < 0, upper = flags & 0x4000;
  char digits[24], *end = digits + sizeof digits, *first = end;
  unsigned long rest = negative ? -value : value & mask;
  do *--first = rest % base < 10 ? '0' + rest % base : (upper ? 'A' : 'a') + rest % base - 10;
  while (rest /= base);
  char *number = first;
  if (negative || (base == 10 && is_signed && (flags & 0x800))) *--first = negative ? '-' : '+';
  if (base == 16 && value && (flags & 0x200)) *--first = upper ? 'X' : 'x';
  if (base != 10 && value && (flags & 0x200)) *--first = '0';
  return __r_field(stream, first, end - first, base == 8 ? 0 : number - first);
#else
  if (stream != __address__ZSt4cout()) return stream;
  if (is_signed)
    __tenet_print_number((long)value);
  else
    __tenet_print_number(value);
  return stream;
#endif
}

// Models: _ZNSolsEs
void *__r_insert_short(char *stream, short value) { return __r_insert_integer(stream, value, 1, 0xffff); }

// Models: _ZNSolsEi
void *__r_insert_int(char *stream, int value) { return __r_insert_integer(stream, value, 1, 0xffffffff); }

// Models: _ZNSo9_M_insertIlEERSoT_ _ZNSo9_M_insertIxEERSoT_ _ZNSolsEl _ZNSolsEx
void *__r_insert_long(char *stream, long value) { return __r_insert_integer(stream, value, 1, -1); }

// Models: _ZNSo9_M_insertImEERSoT_ _ZNSo9_M_insertIyEERSoT_ _ZNSolsEm _ZNSolsEy
void *__r_insert_unsigned(char *stream, unsigned long value) { return __r_insert_integer(stream, value, 0, -1); }

// Models: _ZNSo9_M_insertIbEERSoT_ _ZNSolsEb
void *__r_insert_bool(char *stream, _Bool value) {
#if __FORMATS
  if (__r_ios_of(stream)->flags & 1) return __r_insert_text(stream, value ? "true" : "false");
#endif
  return __r_insert_long(stream, value);
}

// Models: _ZNSo9_M_insertIdEERSoT_ _ZNSolsEd _ZNSo9_M_insertIeEERSoT_
void *__r_insert_double(char *stream, double value) {
#if __FORMATS
  struct __r_ios *ios = __r_ios_of(stream);
  int style = ios->flags & 0x104;
  if (style == 0x104 || (ios->flags & 0x4c00)) __tenet_unmodelled("this format of a float");
  char text[400];
  int n = __lib_snprintf(text, sizeof text, style == 4 ? "%.*f" : style ? "%.*e" : "%.*g", (int)ios->precision, value);
  return __r_field(stream, text, n, text[0] == '-');
#else
  if (stream == __address__ZSt4cout()) __tenet_print("%g", value);
  return stream;
#endif
}

// Models: _ZNSo9_M_insertIPKvEERSoT_ _ZNSolsEPKv
void *__r_insert_pointer(char *stream, void *p) {
  if (!p) return __r_insert_char(stream, '0');
#if __FORMATS
  char text[24];
  return __r_field(stream, text, __lib_snprintf(text, sizeof text, "%p", p), 0);
#else
  if (stream == __address__ZSt4cout()) __tenet_print("%p", p);
  return stream;
#endif
}

// Models: _ZNKSt9basic_iosIcSt11char_traitsIcEE5widenEc
char __r_widen(void *ios, char c) { return c; }

// Models: _ZNSt9basic_iosIcSt11char_traitsIcEE5clearESt12_Ios_Iostate
void __r_clear(struct __r_ios *ios, int state) {
  ios->state = state;
  if (state & ios->throws) __tenet_unmodelled("a stream that throws");
}

// Models: _ZNKSt9basic_iosIcSt11char_traitsIcEE5rdbufEv
void *__r_buffer(void) {
  __tenet_unmodelled("the buffer of a stream");
  return 0;
}

// Models: _ZNSt8ios_base15sync_with_stdioEb
_Bool __r_sync_with_stdio(void) { return 1; }

// Makes the part of a string stream that writes. Its text takes the place of the buffer, and "table" says where its ios is.
void __r_make_stream(char *stream, char *table) {
  *(void **)stream = table + 24;
  struct __r_text *text = (struct __r_text *)(stream + 8);
  struct __r_ios *ios = __r_ios_of(stream);
  __tenet_fill(ios, 0, sizeof *ios);
  ios->precision = 6;
  ios->flags = 0x1002;
  ios->fill = ' ';
  ios->has_fill = 1;
  ios->sink = text;
  text->bytes = 0;
  text->length = 0;
}

// Models: _ZNSt7__cxx1119basic_ostringstreamIcSt11char_traitsIcESaIcEEC1Ev
void __r_make_output(char *stream) { __r_make_stream(stream, (char *)__address___tenet_offset_112()); }

// Models: _ZNSt7__cxx1119basic_ostringstreamIcSt11char_traitsIcESaIcEED1Ev
void __r_destroy_output(char *stream) { __builtin_free(((struct __r_text *)(stream + 8))->bytes); }

// Models: _ZNKSt7__cxx1119basic_ostringstreamIcSt11char_traitsIcESaIcEE3strEv
// Models: _ZNKRSt7__cxx1119basic_ostringstreamIcSt11char_traitsIcESaIcEE3strEv
void __r_output_text(struct __r_string *s, char *stream) {
  struct __r_text *text = (struct __r_text *)(stream + 8);
  __r_make_string(s, text->bytes, text->length);
}

// A std::stringstream has the part that reads first.
// Models: _ZNSt7__cxx1118basic_stringstreamIcSt11char_traitsIcESaIcEEC1Ev
void __r_make_both(char *stream) {
  *(void **)stream = (char *)__address___tenet_offset_128() + 24;
  __r_make_output(stream + 16);
}

// Models: _ZNSt7__cxx1118basic_stringstreamIcSt11char_traitsIcESaIcEED1Ev
void __r_destroy_both(char *stream) { __r_destroy_output(stream + 16); }

// Models: _ZNKSt7__cxx1118basic_stringstreamIcSt11char_traitsIcESaIcEE3strEv
// Models: _ZNKRSt7__cxx1118basic_stringstreamIcSt11char_traitsIcESaIcEE3strEv
void __r_both_text(struct __r_string *s, char *stream) { __r_output_text(s, stream + 16); }

// Returns whether a number comes next. A program that cannot ask how a read went is taken to get its input.
_Bool __r_has_number(char *stream) {
  if (stream != __address__ZSt3cin()) __tenet_unmodelled("input from a string stream");
#if __FORMATS
  struct __r_ios *ios = __r_ios_of(stream);
  if ((ios->flags & 0x104a) != 0x1002) __tenet_unmodelled("input in another format than the usual");
  if (!ios->state && !__tenet_input_fails() && __tenet_input_ready()) return 1;
  __r_clear(ios, ios->state | 4 | (__tenet_input_peek() < 0 ? 2 : 0));
  return 0;
#else
  return __tenet_input_ready();
#endif
}

// Models: _ZNSirsERi
void *__r_read_int(char *stream, int *to) {
  if (__r_has_number(stream)) *to = __tenet_input_number(int);
  return stream;
}

// Models: _ZNSi10_M_extractIjEERSiRT_
void *__r_read_unsigned(char *stream, unsigned *to) {
  if (__r_has_number(stream)) *to = __tenet_input_number(unsigned);
  return stream;
}

// Models: _ZNSi10_M_extractIlEERSiRT_ _ZNSi10_M_extractIxEERSiRT_
void *__r_read_long(char *stream, long *to) {
  if (__r_has_number(stream)) *to = __tenet_input_number(long);
  return stream;
}

// Models: _ZNSi10_M_extractImEERSiRT_ _ZNSi10_M_extractIyEERSiRT_
void *__r_read_size(char *stream, unsigned long *to) {
  if (__r_has_number(stream)) *to = __tenet_input_number(unsigned long);
  return stream;
}

// Models: _ZNSi10_M_extractIdEERSiRT_
void *__r_read_double(char *stream, double *to) {
  if (__r_has_number(stream)) *to = __tenet_input_number(double);
  return stream;
}
