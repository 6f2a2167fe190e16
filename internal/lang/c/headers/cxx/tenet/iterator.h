// What the containers share. Iterators over contiguous elements are plain pointers.
#include <tenet/core.h>

namespace std {
template <class C> auto begin(C &c) { return c.begin(); }
template <class C> auto end(C &c) { return c.end(); }
template <class T, size_t N> T *begin(T (&a)[N]) { return a; }
template <class T, size_t N> T *end(T (&a)[N]) { return a + N; }
template <class C> auto size(const C &c) { return c.size(); }
template <class T, size_t N> constexpr size_t size(const T (&)[N]) { return N; }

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
template <class I> void advance(I &i, ptrdiff_t n) {
  for (; n > 0; n--) ++i;
  for (; n < 0; n++) --i;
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
  bool operator==(__reversed other) const { return after == other.after; }
  bool operator!=(__reversed other) const { return after != other.after; }
};

template <class C> struct __back_inserter {
  C *container;
  __back_inserter &operator*() { return *this; }
  __back_inserter &operator++() { return *this; }
  void operator=(const typename C::value_type &x) { container->push_back(x); }
};
template <class C> __back_inserter<C> back_inserter(C &c) { return __back_inserter<C>{&c}; }

template <class I, class J> bool equal(I i, I last, J j) {
  for (; i != last; ++i, ++j)
    if (!(*i == *j)) return false;
  return true;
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
template <class T = void> struct greater {
  template <class A, class B> bool operator()(const A &a, const B &b) const { return b < a; }
};
}

// The members that follow from begin, end and size, in a class C of elements T.
#define __tenet_container(C, T)                                                                              \
  typedef T value_type;                                                                                      \
  typedef T &reference;                                                                                      \
  typedef const T &const_reference;                                                                          \
  typedef size_t size_type;                                                                                  \
  typedef ptrdiff_t difference_type;                                                                         \
  typedef __reversed<iterator, T> reverse_iterator;                                                          \
  bool empty() const { return size() == 0; }                                                                 \
  const_iterator cbegin() const { return begin(); }                                                          \
  const_iterator cend() const { return end(); }                                                              \
  reverse_iterator rbegin() const { return reverse_iterator(const_cast<C *>(this)->end()); }                 \
  reverse_iterator rend() const { return reverse_iterator(const_cast<C *>(this)->begin()); }                 \
  bool operator==(const C &c) const { return size() == c.size() && std::equal(begin(), end(), c.begin()); }  \
  bool operator!=(const C &c) const { return !(*this == c); }                                                \
  bool operator<(const C &c) const { return std::lexicographical_compare(begin(), end(), c.begin(), c.end()); }

// The members that follow from operator[].
#define __tenet_indexed(T)                                     \
  T &at(size_t i) { return (*this)[i]; }                       \
  const T &at(size_t i) const { return (*this)[i]; }           \
  T &front() { return (*this)[0]; }                            \
  const T &front() const { return (*this)[0]; }                \
  T &back() { return (*this)[size() - 1]; }                    \
  const T &back() const { return (*this)[size() - 1]; }

// This comes last, since it may bring in <string>, which needs all of the above.
#include <tenet/base.h>
