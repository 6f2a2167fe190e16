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

  template <class T> istream &number(T &x) {
    if (!sound()) return *this;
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

  int peek() { return sound() ? __tenet_input_peek() : -1; }
  int get() {
    int c = sound() ? __tenet_input_byte() : -1;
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

  explicit operator bool() const { return sound() && !__tenet_input_fails(); }
  bool operator!() const { return fail(); }
  bool fail() const { return !sound() || __tenet_input_fails(); }
  bool eof() const { return __tenet_input_peek() < 0; }
  bool good() const { return !fail() && !eof(); }
  void clear() {
    __tenet_atomic { failed = false; }
  }
  void tie(void *) {}

#if __tenet_mentions(string)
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
