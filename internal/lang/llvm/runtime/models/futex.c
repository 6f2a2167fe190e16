// Waiting on an address, for futexes, futures and C++20's wait.
//
// A thread enlists, looks at the latest value, and then sleeps or leaves. A wake-up that comes in
// between is not lost. Waking orders nothing: the thread must read the value again, as the standard says.

// What each thread waits on, until it is woken.
void *__r_waiting[32];

void **__r_own_seat(void) {
  unsigned id = (unsigned)__tenet_self();
  if (id >= 32) __tenet_unmodelled("a wait on an address by a thread after the 31st");
  return &__r_waiting[id];
}

// The highest number of a thread that has waited.
unsigned __r_last_waiter;

// Models: __tenet_enlist
void __r_enlist(void *address) {
  __tenet_atomic {
    *__r_own_seat() = address;
    if (__r_last_waiter < (unsigned)__tenet_self()) __r_last_waiter = (unsigned)__tenet_self();
  }
}

// Wakes up to some number of threads, which may be any of those that wait, and returns how many.
// Models: __tenet_wake
int __r_wake(void *address, int most) {
  __tenet_atomic {
    int left = 0, woken = 0;
    for (unsigned id = 1; id <= __r_last_waiter; id++) left += __r_waiting[id] == address;
    for (unsigned id = 1; left && woken < most; id++) {
      if (__r_waiting[id] != address) continue;
      if (left-- > most - woken && __tenet_any(_Bool)) continue;
      __r_waiting[id] = 0;
      woken++;
    }
    return woken;
  }
}

// A thread that need not sleep passes on a wake-up that it has had meanwhile.
// Models: __tenet_leave
void __r_leave(void *address) {
  __tenet_atomic {
    if (!*__r_own_seat()) __r_wake(address, 1);
    *__r_own_seat() = 0;
  }
}

// Returns whether the wait timed out, as a timed one may at any moment.
// Models: __tenet_sleep
int __r_sleep(int timed) {
  __tenet_atomic {
    void **seat = __r_own_seat();
    if (!timed) __tenet_await_spurious(!*seat, "be notified");
    int late = timed && *seat && !__tenet_any(_Bool);
    *seat = 0;
    return late;
  }
}

// Returns 0, EAGAIN or ETIMEDOUT.
int __r_futex_wait(unsigned *word, unsigned expected, int timed) {
  __r_enlist(word);
#ifdef __SEQUENTIAL
  unsigned latest = __atomic_load_n(word, __ATOMIC_SEQ_CST);
#else
  unsigned latest = __atomic_fetch_or(word, 0, __ATOMIC_RELAXED);
#endif
  if (latest == expected) return __r_sleep(timed) ? 110 : 0;
  __r_leave(word);
  return 11;
}

// Models: _ZNSt28__atomic_futex_unsigned_base19_M_futex_wait_until* _ZNSt28__atomic_futex_unsigned_base26_M_futex_wait_until*
_Bool __r_future_wait(void *self, unsigned *word, unsigned expected, _Bool timed) {
  return __r_futex_wait(word, expected, timed) != 110;
}

// Models: _ZNSt28__atomic_futex_unsigned_base19_M_futex_notify_allEPj
void __r_future_wake(unsigned *word) { __r_wake(word, __INT_MAX__); }

// Of the system calls there are gettid, sched_yield, and a futex's plain waits and wake-ups.
// Models: syscall
long __r_syscall(long number, __builtin_va_list args) {
  if (sizeof(long) == 8 && number == 186) return __r_thread_number();
  if (sizeof(long) == 8 && number == 24) return 0;
  if (sizeof(long) != 8 || number != 202) __tenet_unmodelled("a call of syscall");
  unsigned *word = __builtin_va_arg(args, unsigned *);
  int operation = __builtin_va_arg(args, int) & 127, value = __builtin_va_arg(args, int);
  if (operation == 1) return __r_wake(word, value > 0 ? value : value < 0 ? __INT_MAX__ : 1);
  if (operation != 0 && operation != 9 && operation != 10) __tenet_unmodelled("this operation on a futex");
  void *timeout = __builtin_va_arg(args, void *);
  if (operation != 0) {
    args += 8;
    if (__builtin_va_arg(args, int) != -1) __tenet_unmodelled("a futex with a set of bits");
  }
  if (operation == 10) return __r_wake(word, value > 0 ? value : 1);
  int error = __r_futex_wait(word, value, timeout != 0);
  if (error) *__lib___errno_location() = error;
  return error ? -1 : 0;
}
