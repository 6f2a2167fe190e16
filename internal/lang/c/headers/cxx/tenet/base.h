// What every C++ header needs. A header leaves out the parts that the program
// does not mention, and like a real one brings in others that it does.
#include <tenet/core.h>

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
#if __tenet_mentions(is_same) || __tenet_mentions(is_same_v) || __tenet_mentions(decay_t) || __tenet_mentions(enable_if_t) || \
    __tenet_mentions(enable_if) || __tenet_mentions(true_type) || __tenet_mentions(result_of) || __tenet_mentions(invoke_result_t) || \
    __tenet_mentions(invoke_result) || __tenet_mentions(result_of_t)
#include <type_traits>
#endif
#if __tenet_mentions(string_view)
#include <string_view>
#endif
#if __tenet_mentions(hash)
#include <tenet/hash.h>
#endif
#if __tenet_mentions(nothrow) || __tenet_mentions(hardware_destructive_interference_size)
namespace std {
struct nothrow_t {};
constexpr nothrow_t nothrow{};
constexpr size_t hardware_destructive_interference_size = 64;
}
#endif
