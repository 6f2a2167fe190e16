#ifdef __cplusplus
#include <atomic>
using namespace std;
#else
#include <stdint.h>
#include <stddef.h>
#include <tenet/atomics.h>
#include <tenet/lock_free.h>

typedef enum {
  memory_order_relaxed,
  memory_order_consume,
  memory_order_acquire,
  memory_order_release,
  memory_order_acq_rel,
  memory_order_seq_cst
} memory_order;

typedef _Atomic _Bool atomic_bool;
typedef _Atomic char atomic_char;
typedef _Atomic signed char atomic_schar;
typedef _Atomic unsigned char atomic_uchar;
typedef _Atomic short atomic_short;
typedef _Atomic unsigned short atomic_ushort;
typedef _Atomic int atomic_int;
typedef _Atomic unsigned atomic_uint;
typedef _Atomic long atomic_long;
typedef _Atomic unsigned long atomic_ulong;
typedef _Atomic long long atomic_llong;
typedef _Atomic unsigned long long atomic_ullong;
typedef _Atomic size_t atomic_size_t;
typedef _Atomic ptrdiff_t atomic_ptrdiff_t;
typedef _Atomic intptr_t atomic_intptr_t;
typedef _Atomic uintptr_t atomic_uintptr_t;
#define __tenet_atomic_width(name) \
  typedef _Atomic name atomic_##name; \
  typedef _Atomic u##name atomic_u##name;
__tenet_atomic_width(int_fast8_t) __tenet_atomic_width(int_fast16_t)
__tenet_atomic_width(int_fast32_t) __tenet_atomic_width(int_fast64_t)
__tenet_atomic_width(int_least8_t) __tenet_atomic_width(int_least16_t)
__tenet_atomic_width(int_least32_t) __tenet_atomic_width(int_least64_t)
typedef struct { unsigned char __set; } atomic_flag;

#define ATOMIC_FLAG_INIT {0}
#define ATOMIC_VAR_INIT(x) (x)
#define atomic_is_lock_free(p) 1
#define kill_dependency(x) (x)
#define atomic_thread_fence(order) __atomic_thread_fence(order)
#define atomic_signal_fence(order) __atomic_signal_fence(order)

// Initialisation is no atomic access.
#define atomic_init(p, x) ((void)(*(__tenet_value(p) *)(p) = (x)))

#define atomic_load(p) __atomic_load_n(p, __ATOMIC_SEQ_CST)
#define atomic_store(p, x) __atomic_store_n(p, x, __ATOMIC_SEQ_CST)
#define atomic_exchange(p, x) __atomic_exchange_n(p, x, __ATOMIC_SEQ_CST)
#define atomic_fetch_add(p, x) __sync_fetch_and_add(p, x)
#define atomic_fetch_sub(p, x) __sync_fetch_and_sub(p, x)
#define atomic_fetch_and(p, x) __sync_fetch_and_and(p, x)
#define atomic_fetch_or(p, x) __sync_fetch_and_or(p, x)
#define atomic_fetch_xor(p, x) __sync_fetch_and_xor(p, x)
#define atomic_compare_exchange_strong(p, expected, x) __atomic_compare_exchange_n(p, expected, x, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST)
#define atomic_compare_exchange_weak(p, expected, x) __atomic_compare_exchange_n(p, expected, x, 1, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST)
#define atomic_flag_test_and_set(p) (atomic_exchange(&(p)->__set, 1) != 0)
#define atomic_flag_clear(p) atomic_store(&(p)->__set, 0)

#define atomic_load_explicit(p, order) __atomic_load_n(p, order)
#define atomic_store_explicit(p, x, order) __atomic_store_n(p, x, order)
#define atomic_exchange_explicit(p, x, order) __atomic_exchange_n(p, x, order)
#define atomic_fetch_add_explicit(p, x, order) __atomic_fetch_add(p, x, order)
#define atomic_fetch_sub_explicit(p, x, order) __atomic_fetch_sub(p, x, order)
#define atomic_fetch_and_explicit(p, x, order) __atomic_fetch_and(p, x, order)
#define atomic_fetch_or_explicit(p, x, order) __atomic_fetch_or(p, x, order)
#define atomic_fetch_xor_explicit(p, x, order) __atomic_fetch_xor(p, x, order)
#define atomic_flag_test_and_set_explicit(p, order) (__atomic_exchange_n(&(p)->__set, 1, order) != 0)
#define atomic_flag_clear_explicit(p, order) __atomic_store_n(&(p)->__set, 0, order)
#define atomic_compare_exchange_strong_explicit(p, expected, x, success, failure) \
  __atomic_compare_exchange_n(p, expected, x, 0, success, failure)
#define atomic_compare_exchange_weak_explicit(p, expected, x, success, failure) \
  __atomic_compare_exchange_n(p, expected, x, 1, success, failure)
#endif
