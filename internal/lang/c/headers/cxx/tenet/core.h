// The least part of namespace std, which depends on no other.
#include <stddef.h>

namespace std {
using ::ptrdiff_t;
using ::size_t;
typedef decltype(nullptr) nullptr_t;

template <class T> struct remove_reference { typedef T type; };
template <class T> struct remove_reference<T &> { typedef T type; };
template <class T> struct remove_reference<T &&> { typedef T type; };

template <class T> struct __unqualified { typedef T type; };
template <class T> struct __unqualified<const T> { typedef T type; };
template <class T> using __bare = typename __unqualified<typename remove_reference<T>::type>::type;

template <bool b> struct __truth { static constexpr bool value = b; };
template <class A, class B> struct __sameness : __truth<false> {};
template <class A> struct __sameness<A, A> : __truth<true> {};
template <class A, class B> constexpr bool __same = __sameness<A, B>::value;

template <bool, class A, class B> struct __choice { typedef A type; };
template <class A, class B> struct __choice<false, A, B> { typedef B type; };
template <bool Constant, class T> using __const_if = typename __choice<Constant, const T, T>::type;

// For a template that takes part in overloading only under a condition.
template <bool> struct __only_if {};
template <> struct __only_if<true> { typedef int type; };

// For a parameter that takes no part in deduction.
template <class T> struct __given { typedef T type; };

template <class T> constexpr typename remove_reference<T>::type &&move(T &&x) {
  return static_cast<typename remove_reference<T>::type &&>(x);
}
template <class T> constexpr T &&forward(typename remove_reference<T>::type &x) { return static_cast<T &&>(x); }
template <class T> constexpr T &&forward(typename remove_reference<T>::type &&x) { return static_cast<T &&>(x); }
template <class T> T &&declval();
template <class T> T *addressof(T &x) { return &x; }

template <class T> void swap(T &a, T &b) {
  T held(static_cast<T &&>(a));
  a = static_cast<T &&>(b);
  b = static_cast<T &&>(held);
}
template <class T, size_t N> void swap(T (&a)[N], T (&b)[N]) {
  for (size_t i = 0; i < N; i++) swap(a[i], b[i]);
}

// For members that call their class's own swap "swap" too. It finds the swap of the program, where there is one.
template <class T> void __swap(T &a, T &b) { swap(a, b); }

template <class T> constexpr const T &min(const T &a, const T &b) { return b < a ? b : a; }
template <class T> constexpr const T &max(const T &a, const T &b) { return a < b ? b : a; }

template <class T> class initializer_list {
  const T *__items;
  size_t __size;

 public:
  typedef T value_type;
  constexpr size_t size() const { return __size; }
  constexpr const T *begin() const { return __items; }
  constexpr const T *end() const { return __items + __size; }
};
}

#define __tenet_in_bounds(condition, message) __tenet_assert(condition, "memory", message)

// A rule of the library, or what it would throw an exception for.
#define __tenet_require(condition, message) __tenet_assert(condition, "misuse", message)
