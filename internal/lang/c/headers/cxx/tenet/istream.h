// Read inside namespace std.
class istream {
  bool failed = false;

  static bool is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

  istream &fail_unless(bool ok) {
    if (!ok) __tenet_atomic { failed = true; }
    return *this;
  }
  bool sound() const {
    __tenet_atomic { return !failed; }
  }

#if __tenet_buffers
 protected:
  string *__source = nullptr;
  size_t __taken = 0;

 private:
  bool ended = false;

  int next(bool take) {
    if (!__source) return take ? __tenet_input_byte() : __tenet_input_peek();
    if ((ended = __taken >= __source->size())) return -1;
    return (unsigned char)(*__source)[take ? __taken++ : __taken];
  }
  bool may_fail() const { return !__source && __tenet_input_fails(); }
  bool at_end() const { return __source ? ended : __tenet_input_peek() < 0; }
  void restart() {
    if (__source) ended = false;
  }

  template <class T> istream &parse(T &x) {
    while (is_space(next(false))) next(true);
    if (ended) return fail_unless(false);
    char *start = __source->data() + __taken, *end;
    if constexpr ((T)0.5 == 0.5) {
      x = __lib_strtod(start, &end);
    } else {
      long long n = __lib_strtoll(start, &end, 10);
      if ((x = n) != n || n == __LONG_LONG_MAX__) __tenet_unmodelled("a number in a string stream that does not fit its type");
    }
    __taken += end - start;
    next(false);
    return fail_unless(end != start);
  }
#else
  static int next(bool take) { return take ? __tenet_input_byte() : __tenet_input_peek(); }
  static bool may_fail() { return __tenet_input_fails(); }
  static bool at_end() { return __tenet_input_peek() < 0; }
  static void restart() {}
#endif

  template <class T> istream &number(T &x) {
    if (!sound()) return *this;
#if __tenet_buffers
    if (__source) return parse(x);
#endif
    bool ready = __tenet_input_ready();
    if (ready || __tenet_input_peek() >= 0) x = __tenet_input_number(T);
    return fail_unless(ready);
  }

  // Returns the first byte that is no white space, or -1.
  int start_word() {
    int c = get();
    while (is_space(c)) c = get();
    return c;
  }

 public:
  istream &operator>>(short &x) { return number(x); }
  istream &operator>>(int &x) { return number(x); }
  istream &operator>>(unsigned &x) { return number(x); }
  istream &operator>>(long &x) { return number(x); }
  istream &operator>>(unsigned long &x) { return number(x); }
  istream &operator>>(long long &x) { return number(x); }
  istream &operator>>(unsigned long long &x) { return number(x); }
  istream &operator>>(float &x) { return number(x); }
  istream &operator>>(double &x) { return number(x); }
  istream &operator>>(bool &x) { return number(x); }
  istream &operator>>(char &x) {
    int c = start_word();
    if (c >= 0) x = c;
    return *this;
  }

  int peek() { return sound() ? next(false) : -1; }
  int get() {
    int c = sound() ? next(true) : -1;
    fail_unless(c >= 0);
    return c;
  }
  istream &get(char &x) {
    int c = get();
    if (c >= 0) x = c;
    return *this;
  }
  istream &ignore(streamsize n = 1, int last = -1) {
    while (n-- > 0 && peek() >= 0 && get() != last) {}
    return *this;
  }

  explicit operator bool() const { return !fail(); }
  bool operator!() const { return fail(); }
  bool fail() const { return !sound() || may_fail(); }
  bool eof() const { return at_end(); }
  bool good() const { return !fail() && !eof(); }
  void clear() {
    __tenet_atomic { failed = false; }
    restart();
  }
  void tie(void *) {}

#if __tenet_mentions(string) || __tenet_buffers
  istream &operator>>(string &s) {
    int c = start_word();
    if (c < 0) return *this;
    s = string(1, c);
    while ((c = peek()) >= 0 && !is_space(c)) s += (char)get();
    return *this;
  }
#endif
};

istream cin;

#if __tenet_mentions(getline)
inline istream &getline(istream &in, string &s, char last = '\n') {
  s.clear();
  for (int c = in.get(); c >= 0 && (char)c != last; c = in.get()) {
    s += (char)c;
    if (in.peek() < 0) break;
  }
  return in;
}
#endif
