// <ctype.h>, in the "C" locale.

int __lib_isdigit(int c) { return (unsigned)c - '0' < 10; }

int __lib_islower(int c) { return (unsigned)c - 'a' < 26; }

int __lib_isupper(int c) { return (unsigned)c - 'A' < 26; }

int __lib_isalpha(int c) { return __lib_islower(c | 32); }

int __lib_isalnum(int c) { return __lib_isalpha(c) || __lib_isdigit(c); }

int __lib_isxdigit(int c) { return __lib_isdigit(c) || (unsigned)(c | 32) - 'a' < 6; }

int __lib_isspace(int c) { return c == ' ' || (unsigned)c - '\t' < 5; }

int __lib_isblank(int c) { return c == ' ' || c == '\t'; }

int __lib_isascii(int c) { return (unsigned)c < 128; }

int __lib_iscntrl(int c) { return (unsigned)c < ' ' || c == 127; }

int __lib_isprint(int c) { return c >= ' ' && c < 127; }

int __lib_isgraph(int c) { return c > ' ' && c < 127; }

int __lib_ispunct(int c) { return __lib_isgraph(c) && !__lib_isalnum(c); }

int __lib_tolower(int c) { return __lib_isupper(c) ? c + 32 : c; }

int __lib_toupper(int c) { return __lib_islower(c) ? c - 32 : c; }
