// The private members of an ostream that has a format or a buffer.
#if __tenet_formats
__format format;

__format current() {
  __tenet_atomic { return format; }
}

 public:
ostream &operator<<(__setting s) {
  __tenet_atomic {
    switch (s.what) {
      case 'w': format.width = s.value; break;
      case 'p': format.precision = s.value; break;
      case 'f': format.fill = s.value; break;
      case 'b': format.base = s.value; break;
      case 'n': format.letter = s.value; break;
      case 'l': format.left = s.value; break;
      case 'a': format.words = s.value; break;
      case 's': format.sign = s.value; break;
      case 'u': format.capitals = s.value; break;
      case 'x': format.prefix = s.value; break;
      case '.': format.point = s.value; break;
    }
  }
  return *this;
}
void precision(int n) { *this << __setting{'p', n}; }
void fill(char c) { *this << __setting{'f', c}; }
void width(int n) { *this << __setting{'w', n}; }

 private:
#else
__format current() { return __format(); }
void width(int) {}
#endif

ostream &field(const char *s, size_t n) {
  __format f = current();
  if (f.left) write(s, n);
  for (int i = n; i < f.width; i++) put(f.fill);
  if (!f.left) write(s, n);
  width(0);
  return *this;
}

ostream &letter(char c) { return field(&c, 1); }

ostream &truth(bool b) { return !current().words ? integer((int)b) : b ? field("true", 4) : field("false", 5); }

template <class T> ostream &integer(T n) {
  __format f = current();
  int base = f.base, first = 23;
  bool negative = n < 0 && base == 10;
  unsigned long long rest = negative ? -(unsigned long long)n : sizeof(T) == 4 ? (unsigned)n : (unsigned long long)n;
  char text[23];
  do text[--first] = (f.capitals ? "0123456789ABCDEF" : "0123456789abcdef")[rest % base];
  while (rest /= base);
  if (f.prefix && n && base == 16) text[--first] = f.capitals ? 'X' : 'x';
  if (f.prefix && n && base != 10) text[--first] = '0';
  if (negative || (f.sign && base == 10 && (T)-1 < 0)) text[--first] = negative ? '-' : '+';
  return field(text + first, 23 - first);
}

ostream &real(double x) {
  __format f = current();
  char text[330];
  if (f.point && (f.letter == 'g' || !f.precision)) __tenet_unmodelled("showpoint with no fixed number of decimals");
  int n = 0;
  text[0] = '+';
  while (char c = __m_float_byte(x, f.letter, f.precision, n)) text[++n] = f.capitals && c >= 'a' ? c - 32 : c;
  return f.sign && text[1] != '-' ? field(text, n + 1) : field(text + 1, n);
}

#if __tenet_buffers
 protected:
string *__buffer = nullptr;
size_t __written = 0;
#endif
