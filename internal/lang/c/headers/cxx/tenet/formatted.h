// The private members of an ostream that has a format, and perhaps a string to write to.
struct settings {
  int width = 0, precision = 6, fill = ' ', base = 10, letter = 'g';
  int left = 0, words = 0, sign = 0, capitals = 0, prefix = 0, point = 0;

  int &named(char what) {
    switch (what) {
      case 'w': return width;
      case 'p': return precision;
      case 'f': return fill;
      case 'b': return base;
      case 'n': return letter;
      case 'l': return left;
      case 'a': return words;
      case 's': return sign;
      case 'u': return capitals;
      case 'x': return prefix;
      default: return point;
    }
  }
};
settings format;

settings current() {
  __tenet_atomic { return format; }
}

// Returns the old value.
int set(__setting s) {
  __tenet_atomic {
    int old = format.named(s.what);
    format.named(s.what) = s.value;
    return old;
  }
}

ostream &field(const char *s, size_t n) {
  settings f = current();
  if (f.left) write(s, n);
  for (int i = n; i < f.width; i++) put(f.fill);
  if (!f.left) write(s, n);
  width(0);
  return *this;
}

ostream &letter(char c) { return field(&c, 1); }

ostream &truth(bool b) { return !current().words ? integer((int)b) : b ? field("true", 4) : field("false", 5); }

template <class T> ostream &integer(T n) {
  settings f = current();
  int base = f.base, first = 23, unused = 64 - 8 * sizeof(T);
  bool negative = n < 0 && base == 10;
  unsigned long long rest = negative ? -(unsigned long long)n : (unsigned long long)n << unused >> unused;
  char text[23];
  do text[--first] = (f.capitals ? "0123456789ABCDEF" : "0123456789abcdef")[rest % base];
  while (rest /= base);
  if (f.prefix && n && base == 16) text[--first] = f.capitals ? 'X' : 'x';
  if (f.prefix && n && base != 10) text[--first] = '0';
  if (negative || (f.sign && base == 10 && (T)-1 < 0)) text[--first] = negative ? '-' : '+';
  return field(text + first, 23 - first);
}

ostream &real(double x) {
  settings f = current();
  char text[330];
  if (f.point && (f.letter == 'g' || !f.precision)) __tenet_unmodelled("showpoint with no fixed number of decimals");
  int n = 0;
  text[0] = '+';
  while (char c = __m_float_byte(x, f.letter, f.precision, n)) text[++n] = f.capitals && c >= 'a' ? c - 32 : c;
  return f.sign && text[1] != '-' ? field(text, n + 1) : field(text + 1, n);
}

// Writes to the string of a string stream, which takes nothing once it has failed or met its end.
bool buffered(const char *s, size_t n) {
  if (!__buffer) return false;
  if (__trouble->ended || __trouble->failed) return true;
  __buffer->replace(__written, n, string_view(s, n));
  __written += n;
  return true;
}

protected:
string *__buffer = nullptr;
const __stream_state *__trouble = nullptr;
size_t __written = 0;

private:
