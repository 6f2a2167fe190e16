// What every C++ header needs. A header leaves out the parts that the program
// does not mention, and like a real one brings in others that it does.
#include <tenet/core.h>

#if __tenet_mentions(pair, make_pair, exchange)
#include <utility>
#endif
#if __tenet_mentions(string, to_string)
#include <string>
#endif
#if __tenet_mentions(int64_t, uint64_t, int32_t, uint32_t, \
                     uint8_t, uintptr_t)
#include <cstdint>
#endif
#if __tenet_mentions(abs, rand, exit, malloc)
#include <cstdlib>
#endif
#if __tenet_mentions(printf, puts)
#include <cstdio>
#endif
#if __tenet_mentions(unique_ptr, make_unique, shared_ptr, make_shared)
#include <memory>
#endif
#if __tenet_mentions(ref, cref)
#include <tenet/ref.h>
#endif
#if __tenet_mentions(is_same, is_same_v, decay_t, enable_if_t, \
                     enable_if, true_type, result_of, invoke_result_t, \
                     invoke_result, result_of_t)
#include <type_traits>
#endif
#if __tenet_mentions(string_view)
#include <string_view>
#endif
#if __tenet_mentions(hash)
#include <tenet/hash.h>
#endif
#if __tenet_mentions(nothrow, hardware_destructive_interference_size)
namespace std {
struct nothrow_t {};
constexpr nothrow_t nothrow{};
constexpr size_t hardware_destructive_interference_size = 64;
}
#endif
