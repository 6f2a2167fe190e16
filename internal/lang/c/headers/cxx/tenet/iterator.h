// What the containers share. Iterators over contiguous elements are plain pointers.
#include <tenet/core.h>

namespace std {
template <class C> auto begin(C &c) { return c.begin(); }
template <class C> auto end(C &c) { return c.end(); }
template <class T, size_t N> T *begin(T (&a)[N]) { return a; }
template <class T, size_t N> T *end(T (&a)[N]) { return a + N; }
template <class C> auto size(const C &c) { return c.size(); }
template <class T, size_t N> constexpr size_t size(const T (&)[N]) { return N; }
#if __tenet_mentions(cbegin, rbegin)
template <class C> auto cbegin(const C &c) { return std::begin(c); }
template <class C> auto cend(const C &c) { return std::end(c); }
#endif
template <class C> auto empty(const C &c) -> decltype(c.empty()) { return c.empty(); }

template <class T> struct __unqualified { typedef T type; };
template <class T> struct __unqualified<const T> { typedef T type; };
template <class I> struct iterator_traits {
  typedef decltype(*std::declval<I &>()) reference;
  typedef typename __unqualified<typename remove_reference<reference>::type>::type value_type;
  typedef ptrdiff_t difference_type;
};
struct input_iterator_tag {};
struct forward_iterator_tag : input_iterator_tag {};
struct bidirectional_iterator_tag : forward_iterator_tag {};
struct random_access_iterator_tag : bidirectional_iterator_tag {};

template <class T> ptrdiff_t distance(T *first, T *last) { return last - first; }
template <class I> ptrdiff_t distance(I first, I last) {
  ptrdiff_t n = 0;
  for (; first != last; ++first) n++;
  return n;
}
template <class T> void advance(T *&i, ptrdiff_t n) { i += n; }
template <class I> auto __step_back(I &i, int) -> decltype(--i) { return --i; }
template <class I> void __step_back(I &, long) { __tenet_assert(false, "misuse", "a forward iterator is moved back"); }
template <class I> void advance(I &i, ptrdiff_t n) {
  for (; n > 0; n--) ++i;
  for (; n < 0; n++) std::__step_back(i, 0);
}
template <class I> I next(I i, ptrdiff_t n = 1) {
  std::advance(i, n);
  return i;
}
template <class I> I prev(I i, ptrdiff_t n = 1) { return std::next(i, -n); }

template <class I, class T> class __reversed {
  I after;

 public:
  explicit __reversed(I i) : after(i) {}
  I base() const { return after; }
  T &operator*() const { return *std::prev(after); }
  T *operator->() const { return &**this; }
  __reversed &operator++() { return --after, *this; }
  __reversed &operator--() { return ++after, *this; }
  __reversed operator++(int) { return __reversed(after--); }
  __reversed operator+(ptrdiff_t n) const { return __reversed(after - n); }
  __reversed operator-(ptrdiff_t n) const { return __reversed(after + n); }
  ptrdiff_t operator-(__reversed other) const { return other.after - after; }
  T &operator[](ptrdiff_t n) const { return *(*this + n); }
  bool operator<(__reversed other) const { return other.after < after; }
  bool operator==(__reversed other) const { return after == other.after; }
  bool operator!=(__reversed other) const { return after != other.after; }
};

template <class I> using reverse_iterator = __reversed<I, typename remove_reference<decltype(*std::declval<I &>())>::type>;
template <class I> auto make_reverse_iterator(I i) { return reverse_iterator<I>(i); }
#if __tenet_mentions(rbegin)
template <class C> auto rbegin(C &c) { return std::make_reverse_iterator(std::end(c)); }
template <class C> auto rend(C &c) { return std::make_reverse_iterator(std::begin(c)); }
#endif

#if __tenet_mentions(back_inserter, front_inserter, inserter, ostream_iterator, make_move_iterator)
#include <tenet/adaptors.h>
#endif

template <class I, class J> bool equal(I i, I last, J j) {
  for (; i != last; ++i, ++j)
    if (!(*i == *j)) return false;
  return true;
}
template <class I, class J> bool equal(I i, I last, J j, J j_last) {
  return std::distance(i, last) == std::distance(j, j_last) && std::equal(i, last, j);
}
template <class I, class J> bool lexicographical_compare(I i, I i_last, J j, J j_last) {
  for (; j != j_last; ++i, ++j) {
    if (i == i_last || *i < *j) return true;
    if (*j < *i) return false;
  }
  return false;
}

template <class T = void> struct less {
  template <class A, class B> bool operator()(const A &a, const B &b) const { return a < b; }
};
template <class T = void> struct equal_to {
  template <class A, class B> bool operator()(const A &a, const B &b) const { return a == b; }
};
template <class T = void> struct greater {
  template <class A, class B> bool operator()(const A &a, const B &b) const { return b < a; }
};
}

// The head of a template over iterators, which a count and a value do not fit.
#define __tenet_over_iterators template <class I, class = decltype(*std::declval<I &>())>

// The members that follow from begin, end and size, in a class C of elements T.
#define __tenet_container(C, T)                                                                              \
  typedef T value_type;                                                                                      \
  typedef T &reference;                                                                                      \
  typedef const T &const_reference;                                                                          \
  typedef size_t size_type;                                                                                  \
  typedef ptrdiff_t difference_type;                                                                         \
  typedef __reversed<iterator, T> reverse_iterator, const_reverse_iterator;                                  \
  bool empty() const { return size() == 0; }                                                                 \
  const_iterator cbegin() const { return begin(); }                                                          \
  const_iterator cend() const { return end(); }                                                              \
  reverse_iterator rbegin() const { return reverse_iterator(const_cast<C *>(this)->end()); }                 \
  reverse_iterator rend() const { return reverse_iterator(const_cast<C *>(this)->begin()); }                 \
  reverse_iterator crbegin() const { return rbegin(); }                                                      \
  reverse_iterator crend() const { return rend(); }                                                          \
  bool operator==(const C &c) const { return size() == c.size() && std::equal(begin(), end(), c.begin()); }  \
  bool operator!=(const C &c) const { return !(*this == c); }                                                \
  bool operator>(const C &c) const { return c < *this; }                                                     \
  bool operator<=(const C &c) const { return !(c < *this); }                                                 \
  bool operator>=(const C &c) const { return !(*this < c); }                                                 \
  bool operator<(const C &c) const { return std::lexicographical_compare(begin(), end(), c.begin(), c.end()); }

// The members that follow from the constructors, in a sequence C.
#define __tenet_assignable(C, T)                                                 \
  void assign(size_t n, const T &x) { *this = C(n, x); }                         \
  void assign(initializer_list<T> items) { *this = C(items); }                   \
  __tenet_over_iterators void assign(I first, I last) { *this = C(first, last); } \
  C &operator=(initializer_list<T> items) { return *this = C(items); }

// The members that follow from operator[].
#define __tenet_indexed                                       \
  decltype(auto) at(size_t i) { return (*this)[i]; }          \
  decltype(auto) at(size_t i) const { return (*this)[i]; }    \
  decltype(auto) front() { return (*this)[0]; }               \
  decltype(auto) front() const { return (*this)[0]; }         \
  decltype(auto) back() { return (*this)[size() - 1]; }       \
  decltype(auto) back() const { return (*this)[size() - 1]; }

// This comes last, since it may bring in <string>, which needs all of the above.
#include <tenet/base.h>
