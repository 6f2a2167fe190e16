// Iterators that insert, print or move. Read inside namespace std.
#define __tenet_output(name)           \
  name &operator*() { return *this; }  \
  name &operator++() { return *this; } \
  name &operator++(int) { return *this; }

template <class C> struct back_insert_iterator {
  C *container;
  __tenet_output(back_insert_iterator)
  void operator=(const typename C::value_type &x) { container->push_back(x); }
  void operator=(typename C::value_type &&x) { container->push_back(std::move(x)); }
};
template <class C> back_insert_iterator<C> back_inserter(C &c) { return {&c}; }

template <class C> struct front_insert_iterator {
  C *container;
  __tenet_output(front_insert_iterator)
  void operator=(const typename C::value_type &x) { container->push_front(x); }
  void operator=(typename C::value_type &&x) { container->push_front(std::move(x)); }
};
template <class C> front_insert_iterator<C> front_inserter(C &c) { return {&c}; }

template <class C> struct insert_iterator {
  C *container;
  typename C::iterator at;
  __tenet_output(insert_iterator)
  void operator=(typename C::value_type x) { at = std::next(container->insert(at, std::move(x))); }
};
template <class C> insert_iterator<C> inserter(C &c, typename C::iterator at) { return {&c, at}; }

class ostream;
template <class T> struct ostream_iterator {
  ostream *out;
  const char *separator;
  ostream_iterator(ostream &o, const char *s = "") : out(&o), separator(s) {}
  __tenet_output(ostream_iterator)
  void operator=(const T &x) { *out << x << separator; }
};

template <class I> struct move_iterator {
  I at;
  decltype(auto) operator*() const { return std::move(*at); }
  move_iterator &operator++() { return ++at, *this; }
  bool operator==(move_iterator other) const { return at == other.at; }
  bool operator!=(move_iterator other) const { return at != other.at; }
};
template <class I> move_iterator<I> make_move_iterator(I i) { return {i}; }
