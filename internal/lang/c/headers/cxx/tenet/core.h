// The least part of namespace std, which depends on no other.
#include <stddef.h>

namespace std {
using ::ptrdiff_t;
using ::size_t;
typedef decltype(nullptr) nullptr_t;

template <class T> struct remove_reference { typedef T type; };
template <class T> struct remove_reference<T &> { typedef T type; };
template <class T> struct remove_reference<T &&> { typedef T type; };

template <class T> constexpr typename remove_reference<T>::type &&move(T &&x) {
  return static_cast<typename remove_reference<T>::type &&>(x);
}
template <class T> constexpr T &&forward(typename remove_reference<T>::type &x) { return static_cast<T &&>(x); }
template <class T> constexpr T &&forward(typename remove_reference<T>::type &&x) { return static_cast<T &&>(x); }
template <class T> T &&declval();

template <class T> void swap(T &a, T &b) {
  T held(static_cast<T &&>(a));
  a = static_cast<T &&>(b);
  b = static_cast<T &&>(held);
}
template <class T, size_t N> void swap(T (&a)[N], T (&b)[N]) {
  for (size_t i = 0; i < N; i++) std::swap(a[i], b[i]);
}

template <class T> constexpr const T &min(const T &a, const T &b) { return b < a ? b : a; }
template <class T> constexpr const T &max(const T &a, const T &b) { return a < b ? b : a; }

template <class T> class initializer_list {
  const T *first;
  size_t count;

 public:
  constexpr size_t size() const { return count; }
  constexpr const T *begin() const { return first; }
  constexpr const T *end() const { return first + count; }
};

// For a parameter that takes no part in deduction.
template <class T> struct __given { typedef T type; };
}

#define __tenet_in_bounds(condition, message) __tenet_assert(condition, "memory", message)
