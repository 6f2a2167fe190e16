// <ctype.h>, in the "C" locale. As in glibc, a test yields the bit of its class, which is seldom 1.

int __m_is_digit(int c) { return (unsigned)c - '0' < 10; }

int __m_is_lower(int c) { return (unsigned)c - 'a' < 26; }

int __m_is_upper(int c) { return (unsigned)c - 'A' < 26; }

int __m_is_letter(int c) { return __m_is_lower(c | 32); }

int __m_is_space(int c) { return c == ' ' || (unsigned)c - '\t' < 5; }

// The value of a digit in any base up to 36, or 36.
int __m_digit(int c) { return __m_is_digit(c) ? c - '0' : __m_is_letter(c) ? (c | 32) - 'a' + 10 : 36; }

// glibc's table has a row for each char, signed or not.
int __m_class(int c, int holds, int bit) {
  __REQUIRE(c >= -128 && c <= 255, "a function of <ctype.h> is given a number that is no character");
  return holds ? bit : 0;
}

int __lib_isblank(int c) { return __m_class(c, c == ' ' || c == '\t', 1); }

int __lib_iscntrl(int c) { return __m_class(c, (unsigned)c < ' ' || c == 127, 2); }

int __lib_ispunct(int c) { return __m_class(c, c > ' ' && c < 127 && __m_digit(c) == 36, 4); }

int __lib_isalnum(int c) { return __m_class(c, __m_digit(c) < 36, 8); }

int __lib_isupper(int c) { return __m_class(c, __m_is_upper(c), 256); }

int __lib_islower(int c) { return __m_class(c, __m_is_lower(c), 512); }

int __lib_isalpha(int c) { return __m_class(c, __m_is_letter(c), 1024); }

// In C++ it is no macro, and the compiler computes it.
int __lib_isdigit(int c) {
#ifdef __cplusplus
  return __m_is_digit(c);
#else
  return __m_class(c, __m_is_digit(c), 2048);
#endif
}

int __lib_isxdigit(int c) { return __m_class(c, __m_digit(c) < 16, 4096); }

int __lib_isspace(int c) { return __m_class(c, __m_is_space(c), 8192); }

int __lib_isprint(int c) { return __m_class(c, c >= ' ' && c < 127, 16384); }

int __lib_isgraph(int c) { return __m_class(c, c > ' ' && c < 127, 32768); }

int __lib_isascii(int c) { return (unsigned)c < 128; }

// A negative char, other than EOF, comes back as an unsigned one.
int __m_same_case(int c) { return c >= -128 && c < -1 ? c + 256 : c; }

int __lib_tolower(int c) { return __m_is_upper(c) ? c + 32 : __m_same_case(c); }

int __lib_toupper(int c) { return __m_is_lower(c) ? c - 32 : __m_same_case(c); }
