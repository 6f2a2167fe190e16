// GCC's atomic built-ins.
#define __ATOMIC_RELAXED 0
#define __ATOMIC_CONSUME 1
#define __ATOMIC_ACQUIRE 2
#define __ATOMIC_RELEASE 3
#define __ATOMIC_ACQ_REL 4
#define __ATOMIC_SEQ_CST 5

// The type of the values that *p holds, without its qualifiers.
#define __tenet_value(p) __typeof__(({ *(p); }))

// Declares __p, through which the accesses that make up an operation are no operations of their own.
#define __tenet_subject(p)      \
  __tenet_auto __address = (p); \
  __tenet_value(__address) *__p = (__tenet_value(__address) *)__address

// Stores "fresh", an expression over __old and __x, and yields __old or __new.
#define __tenet_update(p, x, order, fresh, result) \
  ({                                               \
    __tenet_subject(p);                            \
    __tenet_auto __x = (x);                        \
    __tenet_value(__p) __old, __new;               \
    __tenet_sync_update(__p, order);               \
    __tenet_atomic {                               \
      __old = *__p;                                \
      *__p = __new = fresh;                        \
    }                                              \
    result;                                        \
  })

// Yields "result", an expression over __old and __swapped.
#define __tenet_swap_if(p, expected, desired, weak, success, failure, result)          \
  ({                                                                                   \
    __tenet_subject(p);                                                                \
    __tenet_value(__p) __old, __wanted = (expected), __new = (desired);                \
    int __swapped, __flaky = (weak);                                                   \
    __tenet_sync_compare(__p, success, failure);                                       \
    __tenet_atomic {                                                                   \
      __old = *__p;                                                                    \
      __swapped = __tenet_same(__old, __wanted) && !(__flaky && __tenet_any(__BOOL__)); \
      if (__swapped) *__p = __new;                                                     \
    }                                                                                  \
    result;                                                                            \
  })

#define __atomic_load_n(p, order)    \
  ({                                 \
    __tenet_subject(p);              \
    __tenet_value(__p) __old;        \
    __tenet_sync_load(__p, order);   \
    __tenet_atomic { __old = *__p; } \
    __old;                           \
  })
#define __atomic_store_n(p, x, order) \
  ({                                  \
    __tenet_subject(p);               \
    __tenet_value(__p) __new = (x);   \
    __tenet_sync_store(__p, order);   \
    __tenet_atomic { *__p = __new; }  \
    (void)0;                          \
  })
#define __atomic_compare_exchange_n(p, expected, desired, weak, success, failure)                    \
  ({                                                                                                 \
    __tenet_auto __seen = (expected);                                                                \
    __tenet_swap_if(p, *__seen, desired, weak, success, failure, __swapped || (*__seen = __old, 0)); \
  })
#define __atomic_exchange_n(p, x, order) __tenet_update(p, x, order, (__tenet_value(__p))__x, __old)
#define __atomic_load(p, to, order) ((void)(*(to) = __atomic_load_n(p, order)))
#define __atomic_store(p, from, order) __atomic_store_n(p, *(from), order)
#define __atomic_exchange(p, from, to, order) ((void)(*(to) = __atomic_exchange_n(p, *(from), order)))
#define __atomic_compare_exchange(p, expected, from, weak, success, failure) \
  __atomic_compare_exchange_n(p, expected, *(from), weak, success, failure)
#define __atomic_test_and_set(p, order) (__atomic_exchange_n((unsigned char *)(p), 1, order) != 0)
#define __atomic_clear(p, order) __atomic_store_n((unsigned char *)(p), 0, order)
#define __atomic_thread_fence(order) __tenet_fence(order)
#define __atomic_signal_fence(order) ((void)(order))
#define __atomic_fetch_add(p, x, order) __tenet_update(p, x, order, __tenet_wrap_add(__old, __x), __old)
#define __atomic_add_fetch(p, x, order) __tenet_update(p, x, order, __tenet_wrap_add(__old, __x), __new)
#define __atomic_fetch_sub(p, x, order) __tenet_update(p, x, order, __tenet_wrap_sub(__old, __x), __old)
#define __atomic_sub_fetch(p, x, order) __tenet_update(p, x, order, __tenet_wrap_sub(__old, __x), __new)
#define __atomic_fetch_and(p, x, order) __tenet_update(p, x, order, __old & __x, __old)
#define __atomic_and_fetch(p, x, order) __tenet_update(p, x, order, __old & __x, __new)
#define __atomic_fetch_or(p, x, order) __tenet_update(p, x, order, __old | __x, __old)
#define __atomic_or_fetch(p, x, order) __tenet_update(p, x, order, __old | __x, __new)
#define __atomic_fetch_xor(p, x, order) __tenet_update(p, x, order, __old ^ __x, __old)
#define __atomic_xor_fetch(p, x, order) __tenet_update(p, x, order, __old ^ __x, __new)
#define __atomic_fetch_nand(p, x, order) __tenet_update(p, x, order, ~(__old & __x), __old)
#define __atomic_nand_fetch(p, x, order) __tenet_update(p, x, order, ~(__old & __x), __new)

#define __sync_bool_compare_and_swap(p, expected, desired) \
  __tenet_swap_if(p, expected, desired, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST, __swapped)
#define __sync_val_compare_and_swap(p, expected, desired) \
  __tenet_swap_if(p, expected, desired, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST, __old)
#define __sync_lock_test_and_set(p, x) __atomic_exchange_n(p, x, __ATOMIC_ACQUIRE)
#define __sync_lock_release(p) __atomic_store_n(p, 0, __ATOMIC_RELEASE)
#define __sync_synchronize() __tenet_fence(__ATOMIC_SEQ_CST)
#define __sync_fetch_and_add(p, x) __atomic_fetch_add(p, x, __ATOMIC_SEQ_CST)
#define __sync_add_and_fetch(p, x) __atomic_add_fetch(p, x, __ATOMIC_SEQ_CST)
#define __sync_fetch_and_sub(p, x) __atomic_fetch_sub(p, x, __ATOMIC_SEQ_CST)
#define __sync_sub_and_fetch(p, x) __atomic_sub_fetch(p, x, __ATOMIC_SEQ_CST)
#define __sync_fetch_and_and(p, x) __atomic_fetch_and(p, x, __ATOMIC_SEQ_CST)
#define __sync_and_and_fetch(p, x) __atomic_and_fetch(p, x, __ATOMIC_SEQ_CST)
#define __sync_fetch_and_or(p, x) __atomic_fetch_or(p, x, __ATOMIC_SEQ_CST)
#define __sync_or_and_fetch(p, x) __atomic_or_fetch(p, x, __ATOMIC_SEQ_CST)
#define __sync_fetch_and_xor(p, x) __atomic_fetch_xor(p, x, __ATOMIC_SEQ_CST)
#define __sync_xor_and_fetch(p, x) __atomic_xor_fetch(p, x, __ATOMIC_SEQ_CST)
#define __sync_fetch_and_nand(p, x) __atomic_fetch_nand(p, x, __ATOMIC_SEQ_CST)
#define __sync_nand_and_fetch(p, x) __atomic_nand_fetch(p, x, __ATOMIC_SEQ_CST)

#define __atomic_always_lock_free(size, p) ((size) <= 8)
#define __atomic_is_lock_free __atomic_always_lock_free
