// What every C++ header needs. A header leaves out the parts that the program
// does not mention, and like a real one brings in others that it does.
#include <tenet/core.h>

#if __tenet_mentions(pair, make_pair, exchange, as_const, index_sequence, make_index_sequence)
#include <utility>
#endif
#if __tenet_mentions(string, to_string)
#include <string>
#endif
#if __tenet_mentions(int64_t, uint64_t, int32_t, uint32_t, int16_t, uint16_t, int8_t, uint8_t, intptr_t, uintptr_t)
#include <cstdint>
#endif
#if __tenet_mentions(abs, rand, srand, exit, abort, malloc, atoi, EXIT_SUCCESS, EXIT_FAILURE)
#include <cstdlib>
#endif
#if __tenet_mentions(printf, puts, fprintf, snprintf)
#include <cstdio>
#endif
#if __tenet_mentions(isalpha, isdigit, isalnum, isspace, ispunct, isupper, islower, toupper, tolower)
#include <cctype>
#endif
#if __tenet_mentions(time_t, timespec) || (__tenet_mentions(srand) && __tenet_mentions(time))
#include <ctime>
#endif
#if __tenet_mentions(unique_ptr, make_unique, shared_ptr, make_shared)
#include <memory>
#endif
#if __tenet_mentions(allocator, allocator_traits, destroy_at, launder, aligned_storage, aligned_storage_t, byte, uninitialized_) || \
    (__tenet_mentions(operator) && __tenet_mentions(new))
#include <tenet/storage.h>
#endif
#if __tenet_mentions(ref, cref, reference_wrapper)
#include <tenet/ref.h>
#endif
#if __tenet_mentions(is_same, is_same_v, decay, decay_t, enable_if, enable_if_t, true_type, result_of, result_of_t, invoke_result, \
                     invoke_result_t, is_integral, is_integral_v, is_trivially_, is_nothrow_, remove_reference_t, conditional_t, add_lvalue_)
#include <type_traits>
#endif
#if __tenet_mentions(tuple, make_tuple) || (__tenet_mentions(tie) && !__tenet_mentions(cin))
#include <tuple>
#endif
#if __tenet_mentions(numeric_limits)
#include <limits>
#endif
#if __tenet_mentions(string_view)
#include <string_view>
#endif
#if __tenet_mentions(hash)
#include <tenet/hash.h>
#endif
#if __tenet_mentions(throw, exception, runtime_error, logic_error, terminate)
#include <stdexcept>
#endif
#if __tenet_mentions(nothrow, hardware_)
namespace std {
struct nothrow_t {};
constexpr nothrow_t nothrow{};
constexpr size_t hardware_destructive_interference_size = 64, hardware_constructive_interference_size = 64;
}
#endif
