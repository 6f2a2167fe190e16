// The type at a place of a pack, and the place of a type.
#include <tenet/core.h>

namespace std {
template <size_t I, class T, class... Rest> struct __nth : __nth<I - 1, Rest...> {};
template <class T, class... Rest> struct __nth<0, T, Rest...> { typedef T type; };

template <class U, class T, class... Rest>
struct __place { static constexpr size_t value = 1 + __place<U, Rest...>::value; };
template <class U, class... Rest> struct __place<U, U, Rest...> { static constexpr size_t value = 0; };
}
