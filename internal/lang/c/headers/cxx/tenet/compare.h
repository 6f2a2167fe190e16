// The function objects that containers and algorithms take by default, and std::hash.
#include <tenet/core.h>

// With a type, a function object converts its operands to it. "Result" may name that type, T.
#define __tenet_functor(name, op, Result)                                                      \
  template <class T = void> struct name {                                                      \
    constexpr Result operator()(const T &a, const T &b) const { return a op b; }               \
  };                                                                                           \
  template <> struct name<void> {                                                              \
    template <class A, class B> constexpr auto operator()(A &&a, B &&b) const { return a op b; } \
  }

namespace std {
__tenet_functor(less, <, bool);
__tenet_functor(greater, >, bool);
__tenet_functor(equal_to, ==, bool);

// Hashes have the values that libstdc++ gives them, since they decide the order of an unordered container.
inline size_t __hash_bytes(const char *s, size_t n) {
  if (sizeof(size_t) < 8) __tenet_unmodelled("the hash of a text or a float where size_t has 32 bits");
  const unsigned long long factor = 0xc6a4a7935bd1e995;
  unsigned long long h = 0xc70f6907 ^ n * factor;
  for (size_t i = 0; i < n; i += 8) {
    unsigned long long word = 0;
    for (size_t k = 0; k < 8 && i + k < n; k++) word |= (unsigned long long)(unsigned char)s[i + k] << 8 * k;
    if (i + 8 <= n) {
      word *= factor;
      word = (word ^ word >> 47) * factor;
    }
    h = (h ^ word) * factor;
  }
  h = (h ^ h >> 47) * factor;
  return h ^ h >> 47;
}

template <class T> struct hash {
  size_t operator()(const T &x) const {
    if constexpr (__same<T, double> || __same<T, float>)
      return x == 0 ? 0 : std::__hash_bytes((const char *)&x, sizeof x);
    else
      return (size_t)x;
  }
};

// Whether a key is an address or a thread, whose number no run can know.
template <class T> struct __addressing : __truth<false> {};
template <class T> constexpr bool __is_address = __addressing<T>::value;
template <class T> struct __addressing<T *> : __truth<true> {};

// Whether an order is < or > on integers, which is known to be a strict weak one.
template <class Less, class T> constexpr bool __is_plain_order =
    (__same<Less, less<T>> || __same<Less, less<>> || __same<Less, greater<T>> || __same<Less, greater<>>) &&
    __tenet_trait(library, T) && !__tenet_trait(class, T) && !__same<T, double> && !__same<T, float>;
}
