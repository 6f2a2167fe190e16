// Read inside namespace std. Where the input is arbitrary, a read succeeds, and any test of the stream may still say
// that it failed.
class istream {
 protected:
  __stream_state __state;

 private:
  // To look for the end after a number is left until it is asked for, since on cin that is an input of its own.
  bool after_number = false;

  static bool is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

  // Each flag has functions of its own, since a reference to a member cannot be compiled to Python.
  bool has_failed() const { __tenet_atomic { return __state.failed; } }
  bool has_ended() const { __tenet_atomic { return __state.ended; } }
  bool is_after_number() const { __tenet_atomic { return after_number; } }
  void set_failed(bool on = true) { __tenet_atomic { __state.failed = on; } }
  void set_ended(bool on = true) { __tenet_atomic { __state.ended = on; } }
  void set_after_number(bool on = true) { __tenet_atomic { after_number = on; } }

  // Every read begins with this. It fails on a stream that has failed or ended.
  bool begin() {
    __tenet_atomic {
      after_number = false;
      if (__state.ended) __state.failed = true;
      return !__state.failed;
    }
  }

  int next(bool take) {
    int c = byte(take);
    if (c < 0) set_ended();
    return c;
  }

  bool begin_word() {
    if (!begin()) return false;
    int c;
    while (is_space(c = next(false))) next(true);
    if (c < 0) set_failed();
    return c >= 0;
  }

#if __tenet_needed(buffers)
 protected:
  string *__source = nullptr;
  size_t __taken = 0;

 private:
  int byte(bool take) {
    if (!__source) return take ? __tenet_input_byte() : __tenet_input_peek();
    return __taken < __source->size() ? (unsigned char)(*__source)[take ? __taken++ : __taken] : -1;
  }
  bool may_fail() const { return !__source && __tenet_input_fails(); }

  // A number that does not fit becomes the nearest that does, and text that is none becomes 0. Both fail.
  template <class T> istream &parse(T &x) {
    if (!begin_word()) return *this;
    char *start = __source->data() + __taken, *end;
    int overflowed = 0;
    if constexpr (__same<T, double> || __same<T, float>) {
      x = __lib_strtod(start, &end);
      if (*end == 'e' || *end == 'E' || *end == '.') __tenet_unmodelled("a float that breaks off in a string stream");
    } else if constexpr (__same<T, bool>) {
      long n = __lib_strtol(start, &end, 10);
      x = n;
      overflowed = n != x;
    } else {
      constexpr bool is_signed = (T)-1 < 0;
      x = __m_parse_integer(start, &end, 10, ~0ull >> (64 - 8 * sizeof(T) + is_signed), is_signed, &overflowed);
    }
    if (end == start || overflowed) set_failed();
    __taken += end == start ? *start == '-' || *start == '+' : end - start;
    next(false);
    return *this;
  }
#else
  static int byte(bool take) { return take ? __tenet_input_byte() : __tenet_input_peek(); }
  static bool may_fail() { return __tenet_input_fails(); }
#endif

  template <class T> istream &number(T &x) {
#if __tenet_needed(buffers)
    if (__source) return parse(x);
#endif
    if (!begin()) return *this;
    if (__tenet_input_ready()) {
      x = __tenet_input_number(T);
      set_after_number();
    } else {
      if (next(false) >= 0) x = 0;
      set_failed();
    }
    return *this;
  }

 public:
  istream &operator>>(short &x) { return number(x); }
  istream &operator>>(unsigned short &x) { return number(x); }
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
    int c = get();
    while (is_space(c)) c = get();
    if (c >= 0) x = c;
    return *this;
  }
  istream &operator>>(string &s) {
    char first;
    *this >> first;
    if (has_failed()) return *this;
    s = first;
    for (int c; (c = next(false)) >= 0 && !is_space(c); byte(true)) s += (char)c;
    return *this;
  }

  int peek() { return begin() ? next(false) : -1; }
  int get() {
    int c = begin() ? next(true) : -1;
    if (c < 0) set_failed();
    return c;
  }
  istream &get(char &x) {
    int c = get();
    if (c >= 0) x = c;
    return *this;
  }
  istream &ignore(streamsize n = 1, int last = -1) {
    if (!begin()) return *this;
    for (int c; n > 0 && (c = next(true)) >= 0 && c != last;)
      if (n != __PTRDIFF_MAX__) n--; // which stands for no limit
    return *this;
  }
  istream &__line(string &s, char last) {
    if (!begin()) return *this;
    s.clear();
    int c;
    while ((c = next(true)) >= 0 && (char)c != last) s += (char)c;
    if (c < 0 && s.empty()) set_failed();
    return *this;
  }

  explicit operator bool() const { return !fail(); }
  bool operator!() const { return fail(); }
  bool fail() const { return has_failed() || may_fail(); }
  bool eof() const { return has_ended() || (is_after_number() && __tenet_input_peek() < 0); }
  bool good() const { return !fail() && !eof(); }
  bool bad() const { return false; }
  void clear() { set_ended(false), set_failed(false), set_after_number(false); }
  void tie(void *) {}
};

istream cin;

inline istream &getline(istream &in, string &s, char last = '\n') { return in.__line(s, last); }
