// What every C++ header brings in.
#include <tenet/core.h>

namespace std {
struct nothrow_t {};
constexpr nothrow_t nothrow{};
constexpr size_t hardware_destructive_interference_size = 64, hardware_constructive_interference_size = 64;

enum class byte : unsigned char {};
template <class T> constexpr T to_integer(byte b) { return (T)b; }
}
