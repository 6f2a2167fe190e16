// What every C++ header needs. A header leaves out the parts that the program
// does not mention, and like a real one brings in others that it does.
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
template <class T> T &&declval();

template <class T> void swap(T &a, T &b) {
  T held(static_cast<T &&>(a));
  a = static_cast<T &&>(b);
  b = static_cast<T &&>(held);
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

#if __tenet_mentions(pair) || __tenet_mentions(make_pair) || __tenet_mentions(exchange)
#include <utility>
#endif
#if __tenet_mentions(string) || __tenet_mentions(to_string)
#include <string>
#endif
#if __tenet_mentions(int64_t) || __tenet_mentions(uint64_t) || __tenet_mentions(int32_t) || __tenet_mentions(uint32_t) || \
    __tenet_mentions(uint8_t) || __tenet_mentions(uintptr_t)
#include <cstdint>
#endif
#if __tenet_mentions(abs) || __tenet_mentions(rand) || __tenet_mentions(exit) || __tenet_mentions(malloc)
#include <cstdlib>
#endif
#if __tenet_mentions(printf) || __tenet_mentions(puts)
#include <cstdio>
#endif
#if __tenet_mentions(unique_ptr) || __tenet_mentions(make_unique) || __tenet_mentions(shared_ptr) || __tenet_mentions(make_shared)
#include <memory>
#endif
#if __tenet_mentions(ref) || __tenet_mentions(cref)
#include <tenet/ref.h>
#endif
#if __tenet_mentions(is_same) || __tenet_mentions(is_same_v) || __tenet_mentions(decay_t) || __tenet_mentions(enable_if_t)
#include <type_traits>
#endif
