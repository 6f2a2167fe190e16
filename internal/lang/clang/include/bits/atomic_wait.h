// libstdc++ waits on an atomic by spinning and then on one of sixteen futexes, which it picks by the address.
// This header stands before its own, and puts the standard's meaning in place of that: see runtime/models/futex.c.
#ifndef __TENET_ATOMIC_WAIT_H
#define __TENET_ATOMIC_WAIT_H

#define __atomic_wait_address_v __library_wait_address_v
#define __atomic_wait_address __library_wait_address
#define __atomic_notify_address __library_notify_address
#include_next <bits/atomic_wait.h>
#undef __atomic_wait_address_v
#undef __atomic_wait_address
#undef __atomic_notify_address

extern "C" {
void __tenet_enlist(const volatile void *) noexcept;
void __tenet_freshen(const volatile void *, int) noexcept;
void __tenet_leave(const volatile void *) noexcept;
int __tenet_sleep(int) noexcept;
int __tenet_wake(const volatile void *, int) noexcept;
}

namespace std {
template <typename _Tp, typename _Pred> void __atomic_wait_address(const _Tp *__address, _Pred __done) noexcept {
  if (__done()) return;
  for (;;) {
    __tenet_enlist(__address);
    __tenet_freshen(__address, sizeof(_Tp));
    if (__done()) return __tenet_leave(__address);
    __tenet_sleep(0);
    if (__done()) return;
  }
}

template <typename _Tp, typename _Read> void __atomic_wait_address_v(const _Tp *__address, _Tp __old, _Read __read) noexcept {
  std::__atomic_wait_address(__address, [&] {
    _Tp __now = __read();
    if constexpr (__is_class(_Tp) || __is_union(_Tp) || __is_same(_Tp, float) || __is_same(_Tp, double))
      return __builtin_memcmp(&__now, &__old, sizeof(_Tp)) != 0;
    else
      return __now != __old;
  });
}

template <typename _Tp> void __atomic_notify_address(const _Tp *__address, bool __all) noexcept {
  __tenet_wake(__address, __all ? __INT_MAX__ : 1);
}
}

#endif
