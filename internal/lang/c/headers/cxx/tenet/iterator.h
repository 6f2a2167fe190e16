// What the containers share. The iterators of strings and arrays are plain pointers. All others know when they have
// become invalid, as those of libstdc++'s debug mode do.
#include <tenet/base.h>
#include <tenet/compare.h>

namespace std {
template <class C> auto begin(C &c) -> decltype(c.begin()) { return c.begin(); }
template <class C> auto end(C &c) -> decltype(c.end()) { return c.end(); }
template <class T, size_t N> T *begin(T (&a)[N]) { return a; }
template <class T, size_t N> T *end(T (&a)[N]) { return a + N; }
template <class C> auto cbegin(const C &c) { return std::begin(c); }
template <class C> auto cend(const C &c) { return std::end(c); }
template <class C> auto size(const C &c) -> decltype(c.size()) { return c.size(); }
template <class T, size_t N> constexpr size_t size(const T (&)[N]) { return N; }
template <class C> auto empty(const C &c) -> decltype(c.empty()) { return c.empty(); }

// What a reference, or an object that stands for one, refers to.
template <class R> struct __referred { typedef R type; };

template <class I> struct iterator_traits {
  typedef decltype(*std::declval<I &>()) reference;
  typedef typename __referred<__bare<reference>>::type value_type;
  typedef ptrdiff_t difference_type;
};
template <class I> using __value_of = typename iterator_traits<I>::value_type;

struct input_iterator_tag {};
struct forward_iterator_tag : input_iterator_tag {};
struct bidirectional_iterator_tag : forward_iterator_tag {};
struct random_access_iterator_tag : bidirectional_iterator_tag {};

// Whether an iterator of the library moves any distance in one step.
template <class I> struct __leaping : __truth<false> {};
template <class I> constexpr bool __leaps = __leaping<I>::value;
template <class T> struct __leaping<T *> : __truth<true> {};

template <class I> ptrdiff_t distance(I first, I last) {
  if constexpr (__leaps<I>) {
    return last - first;
  } else {
    ptrdiff_t n = 0;
    for (; first != last; ++first) n++;
    return n;
  }
}

// The length of a range.
template <class I> size_t __length(I first, I last) {
  ptrdiff_t n = std::distance(first, last);
  __tenet_in_bounds(n >= 0, "a range ends before it begins");
  return n;
}

template <class I> auto __step_back(I &i, int) -> decltype(--i) { return --i; }
template <class I> void __step_back(I &, long) { __tenet_require(false, "a forward iterator is moved back"); }
template <class I> void advance(I &i, ptrdiff_t n) {
  if constexpr (__leaps<I>) {
    i += n;
  } else {
    for (; n > 0; n--) ++i;
    for (; n < 0; n++) std::__step_back(i, 0);
  }
}
template <class I> I next(I i, ptrdiff_t n = 1) {
  std::advance(i, n);
  return i;
}
template <class I> I prev(I i, ptrdiff_t n = 1) { return std::next(i, -n); }

// The operators that follow from += and from the difference of two iterators, in a class I.
// It is compared with the type that comes last, a template over Parameter.
#define __tenet_random_access(I, Parameter, ...)                                      \
  I &operator++() { return *this += 1; }                                              \
  I &operator--() { return *this += -1; }                                             \
  I &operator-=(ptrdiff_t n) { return *this += -n; }                                  \
  I operator+(ptrdiff_t n) const {                                                    \
    I moved = *this;                                                                  \
    return moved += n;                                                                \
  }                                                                                   \
  I operator-(ptrdiff_t n) const { return *this + -n; }                               \
  friend I operator+(ptrdiff_t n, const I &i) { return i + n; }                       \
  decltype(auto) operator[](ptrdiff_t n) const { return *(*this + n); }               \
  template <Parameter> bool operator<(const __VA_ARGS__ &i) const { return *this - i < 0; } \
  template <Parameter> bool operator>(const __VA_ARGS__ &i) const { return *this - i > 0; } \
  template <Parameter> bool operator<=(const __VA_ARGS__ &i) const { return *this - i <= 0; } \
  template <Parameter> bool operator>=(const __VA_ARGS__ &i) const { return *this - i >= 0; }

#define __tenet_post_step(I, op) \
  I operator op(int) {           \
    I old = *this;               \
    op *this;                    \
    return old;                  \
  }

template <class I> class reverse_iterator {
  I after;

 public:
  reverse_iterator() : after() {}
  explicit reverse_iterator(I i) : after(i) {}
  template <class J> reverse_iterator(const reverse_iterator<J> &other) : after(other.base()) {}
  I base() const { return after; }
  decltype(auto) operator*() const { return *std::prev(after); }
  auto operator->() const { return std::addressof(**this); }
  reverse_iterator &operator+=(ptrdiff_t n) {
    std::advance(after, -n);
    return *this;
  }
  template <class J> ptrdiff_t operator-(const reverse_iterator<J> &other) const { return other.base() - after; }
  template <class J> bool operator==(const reverse_iterator<J> &other) const { return after == other.base(); }
  template <class J> bool operator!=(const reverse_iterator<J> &other) const { return after != other.base(); }
  __tenet_random_access(reverse_iterator, class J, reverse_iterator<J>)
  __tenet_post_step(reverse_iterator, ++)
  __tenet_post_step(reverse_iterator, --)
};
template <class I> struct __leaping<reverse_iterator<I>> : __truth<__leaps<I>> {};

template <class I> auto make_reverse_iterator(I i) { return reverse_iterator<I>(i); }
template <class C> auto rbegin(C &c) { return std::make_reverse_iterator(std::end(c)); }
template <class C> auto rend(C &c) { return std::make_reverse_iterator(std::begin(c)); }

// The iterator of a container. Its Place knows the container, and has these members, each of which first checks
// that the place is still valid: element, move and equals, and where it leaps, minus.
template <class Place, bool Constant> struct __iterator {
  typedef typename Place::value_type value_type;
  typedef typename __choice<Constant, typename Place::constant, typename Place::reference>::type reference;
  typedef __const_if<Constant, value_type> *pointer;
  typedef ptrdiff_t difference_type;
  Place __at;

  __iterator() : __at() {}
  explicit __iterator(const Place &at) : __at(at) {}
  template <bool C, typename __only_if<Constant && !C>::type = 0>
  __iterator(const __iterator<Place, C> &other) : __at(other.__at) {}

  reference operator*() const { return __at.element(); }
  pointer operator->() const { return std::addressof(__at.element()); }
  __iterator &operator+=(ptrdiff_t n) {
    __at.move(n);
    return *this;
  }
  template <bool C> ptrdiff_t operator-(const __iterator<Place, C> &other) const { return __at.minus(other.__at); }
  template <bool C> bool operator==(const __iterator<Place, C> &other) const { return __at.equals(other.__at); }
  template <bool C> bool operator!=(const __iterator<Place, C> &other) const { return !__at.equals(other.__at); }
  __tenet_random_access(__iterator, bool C, __iterator<Place, C>)
  __tenet_post_step(__iterator, ++)
  __tenet_post_step(__iterator, --)
};
template <class Place, bool C> struct __leaping<__iterator<Place, C>> : __truth<Place::leaps> {};

// Whether an iterator is the library's, and so can be walked twice.
template <class I> struct __is_own : __leaping<I> {};
template <class Place, bool C> struct __is_own<__iterator<Place, C>> : __truth<true> {};

// An algorithm that has checked its range may work on pointers, where there are any. That is much faster.
template <class I> struct __unwrapping {
  static I of(const I &i) { return i; }
};
template <class I> auto __unwrap(const I &i) { return __unwrapping<I>::of(i); }

// The same value again and again.
template <class T> struct __repeated {
  const T *value;
  const T &operator*() const { return *value; }
  void operator++() {}
};

template <class I, class J, class Same = equal_to<>> bool equal(I i, I last, J j, Same same = Same()) {
  if constexpr (__same<Same, J>) {
    return std::distance(i, last) == std::distance(j, same) && std::equal(i, last, j);
  } else {
    // The second range must be as long, even if the first elements differ.
    if constexpr (__is_own<I>::value && __is_own<J>::value) std::next(j, std::__length(i, last));
    for (; i != last; ++i, ++j)
      if (!same(*i, *j)) return false;
    return true;
  }
}

template <class I, class J, class Less = less<>>
bool lexicographical_compare(I i, I i_last, J j, J j_last, Less before = Less()) {
  for (; j != j_last; ++i, ++j) {
    if (i == i_last || before(*i, *j)) return true;
    if (before(*j, *i)) return false;
  }
  return false;
}

#include <tenet/adaptors.h>
}

// The head of a template over iterators, which a count and a value do not fit.
#define __tenet_over_iterators template <class I, class = decltype(*std::declval<I &>())>

// The members that follow from begin, end and size, in a class of elements T.
#define __tenet_container(T)                                                         \
  typedef T value_type;                                                              \
  typedef T &reference;                                                              \
  typedef const T &const_reference;                                                  \
  typedef size_t size_type;                                                          \
  typedef ptrdiff_t difference_type;                                                 \
  typedef std::reverse_iterator<iterator> reverse_iterator;                          \
  typedef std::reverse_iterator<const_iterator> const_reverse_iterator;              \
  bool empty() const { return size() == 0; }                                         \
  const_iterator cbegin() const { return begin(); }                                  \
  const_iterator cend() const { return end(); }                                      \
  reverse_iterator rbegin() { return reverse_iterator(end()); }                      \
  reverse_iterator rend() { return reverse_iterator(begin()); }                      \
  const_reverse_iterator rbegin() const { return const_reverse_iterator(end()); }    \
  const_reverse_iterator rend() const { return const_reverse_iterator(begin()); }    \
  const_reverse_iterator crbegin() const { return rbegin(); }                        \
  const_reverse_iterator crend() const { return rend(); }

// The comparisons that follow from == and <, in a class C.
#define __tenet_comparable(C)                                \
  bool operator!=(const C &c) const { return !(*this == c); } \
  bool operator>(const C &c) const { return c < *this; }     \
  bool operator<=(const C &c) const { return !(c < *this); } \
  bool operator>=(const C &c) const { return !(*this < c); }

// The comparisons of a class C that holds its elements in a known order.
#define __tenet_compared_in_order(C)                                                                            \
  bool operator==(const C &c) const { return size() == c.size() && std::equal(begin(), end(), c.begin()); }     \
  bool operator<(const C &c) const { return std::lexicographical_compare(begin(), end(), c.begin(), c.end()); } \
  __tenet_comparable(C)

// The members of a sequence C that follow from __assign, which takes n elements from an iterator.
#define __tenet_assignable(C, T)                                                                      \
  void assign(size_t n, const T &x) { __assign(__repeated<T>{std::addressof(x)}, n); }                \
  void assign(initializer_list<T> items) { __assign(items.begin(), items.size()); }                   \
  __tenet_over_iterators void assign(I first, I last) { __assign(first, std::__length(first, last)); } \
  C &operator=(initializer_list<T> items) { return assign(items), *this; }                            \
  C &operator=(const C &other) {                                                                      \
    if (this != &other) __assign(other.begin(), other.size());                                        \
    return *this;                                                                                     \
  }

// The members of a sequence that follow from emplace, and from __insert, which takes n elements from an iterator.
#define __tenet_insertable(T)                                                                                    \
  iterator insert(const_iterator at, const T &x) { return emplace(at, x); }                                      \
  iterator insert(const_iterator at, T &&x) { return emplace(at, static_cast<T &&>(x)); }                        \
  iterator insert(const_iterator at, initializer_list<T> items) { return __insert(at, items.begin(), items.size()); } \
  iterator insert(const_iterator at, size_t n, const T &x) {                                                     \
    T copy(x); /* since x may be an element */                                                                   \
    return __insert(at, __repeated<T>{std::addressof(copy)}, n);                                                 \
  }                                                                                                              \
  __tenet_over_iterators iterator insert(const_iterator at, I first, I last) {                                   \
    if constexpr (__same<I, iterator> || __same<I, const_iterator>)                                              \
      __tenet_require(first == last || !first.__at.is_beside(at.__at), "a container is given a range of its own"); \
    return __insert(at, first, std::__length(first, last));                                                      \
  }                                                                                                              \
  void push_back(const T &x) { emplace_back(x); }                                                                \
  void push_back(T &&x) { emplace_back(static_cast<T &&>(x)); }

// The members that follow from operator[].
#define __tenet_indexed                                    \
  decltype(auto) at(size_t i) { return (*this)[i]; }       \
  decltype(auto) at(size_t i) const { return (*this)[i]; } \
  decltype(auto) front() { return (*this)[0]; }            \
  decltype(auto) front() const { return (*this)[0]; }      \
  decltype(auto) back() { return (*this)[size() - 1]; }    \
  decltype(auto) back() const { return (*this)[size() - 1]; }

// What every iterator checks.
#define __tenet_valid(holds) __tenet_in_bounds(holds, "an iterator is used after its container has invalidated it")
#define __tenet_not_end(holds) __tenet_in_bounds(holds, "the end of a container is used as an element")
#define __tenet_inside(holds) __tenet_in_bounds(holds, "an iterator is moved outside its container")
#define __tenet_related(holds) __tenet_in_bounds(holds, "an iterator is invalid, or belongs to another container")

// A size that no container can have is most often a negative number.
#define __tenet_fits(n, T) \
  __tenet_require(n <= __PTRDIFF_MAX__ / sizeof(T), "a container is asked to exceed its largest size")
