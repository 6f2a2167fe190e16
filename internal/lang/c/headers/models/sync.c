// The means of synchronisation that pthreads, C11 and C++ share. Each starts as
// zero bytes, and fits in the space that glibc's type for it has.

void __m_lock(__tenet_thread *owner) {
  __tenet_atomic {
    __tenet_await(!*owner, "lock");
    *owner = __tenet_self();
  }
}

int __m_try_lock(__tenet_thread *owner) {
  __tenet_atomic {
    if (*owner) return 0;
    *owner = __tenet_self();
    return 1;
  }
}

void __m_unlock(__tenet_thread *owner) {
  __tenet_atomic {
    __tenet_assert(*owner == __tenet_self(), "misuse", "a mutex is unlocked by a thread that does not hold it");
    *owner = 0;
  }
}

// A waiter takes one bit, which stays in "asleep" until a notification picks it.
struct __m_condition {
  unsigned long long waiters, asleep;
};

unsigned long long __m_enlist(struct __m_condition *c) {
  // Any free bit will do. If it is the same each time, states do not differ by who came first.
  unsigned long long taken = c->waiters | ((1ull << (__tenet_seat() & 63)) - 1);
  if (!~taken) taken = c->waiters;
  unsigned long long bit = ~taken & (taken + 1);
  if (!bit) __tenet_unmodelled("more than 64 threads wait on one condition variable");
  c->waiters |= bit;
  c->asleep |= bit;
  return bit;
}

// Returns whether the wait timed out, as a timed one may at any moment.
int __m_sleep(struct __m_condition *c, unsigned long long bit, int timed) {
  __tenet_atomic {
    if (!timed) __tenet_await_spurious(!(c->asleep & bit), "be notified");
    c->waiters &= ~bit;
    c->asleep &= ~bit;
  }
  return timed && !__tenet_any(__BOOL__);
}

int __m_wait(struct __m_condition *c, __tenet_thread *owner, int timed) {
  unsigned long long bit;
  __tenet_atomic {
    __tenet_assert(*owner == __tenet_self(), "misuse", "a thread waits on a condition variable without holding the mutex");
    bit = __m_enlist(c);
    *owner = 0;
  }
  int late;
#if __tenet_mentions(pthread_cond_destroy) || __tenet_mentions(cnd_destroy)
  late = __m_sleep(c, bit, timed);
  __m_lock(owner);
#else
  // Only __m_retire could tell that a thread is awake before it has the mutex, and one step has far fewer states.
  __tenet_atomic {
    late = __m_sleep(c, bit, timed);
    __m_lock(owner);
  }
#endif
  return late;
}

void __m_notify_one(struct __m_condition *c) {
  __tenet_atomic {
    unsigned long long rest = c->asleep;
    while ((rest & (rest - 1)) && __tenet_any(__BOOL__)) rest &= rest - 1;
    c->asleep &= ~(rest & -rest);
  }
}

void __m_notify_all(struct __m_condition *c) {
  __tenet_atomic { c->asleep = 0; }
}

// As in glibc, threads that have been notified get the time to leave.
void __m_retire(struct __m_condition *c) {
  __tenet_atomic {
    __tenet_assert(!c->asleep, "misuse", "a condition variable is destroyed while a thread waits on it");
    __tenet_await(!c->waiters, "destroy a condition variable");
  }
}

struct __m_rwlock {
  __tenet_thread writer;
  int readers;
};

// The read locks that this thread holds.
__thread int __m_reading;

int __m_read_lock(struct __m_rwlock *l, int blocking) {
  __tenet_atomic {
    if (!blocking && l->writer) return 0;
    __tenet_await(!l->writer, "lock for reading");
    l->readers++;
    __m_reading++;
    return 1;
  }
}

int __m_write_lock(struct __m_rwlock *l, int blocking) {
  __tenet_atomic {
    if (!blocking && (l->writer || l->readers)) return 0;
    __tenet_await(!l->writer && !l->readers, "lock for writing");
    l->writer = __tenet_self();
    return 1;
  }
}

void __m_read_unlock(struct __m_rwlock *l) {
  __tenet_atomic {
    __tenet_assert(l->readers && __m_reading, "misuse", "a lock is released by a thread that does not hold it");
    l->readers--;
    __m_reading--;
  }
}

// Returns whether the caller is the one to run the initialiser, and then to call __m_once_end.
int __m_once_begin(int *state) {
  __tenet_atomic {
    __tenet_await(*state != 1, "see a one-time initialisation end");
    if (*state) return 0;
    *state = 1;
    return 1;
  }
}

void __m_once_end(int *state) {
  __tenet_atomic { *state = 2; }
}

// Takes one from a count.
int __m_acquire(int *count, int blocking) {
  __tenet_atomic {
    if (!blocking && *count <= 0) return 0;
    __tenet_await(*count > 0, "acquire a semaphore");
    --*count;
    return 1;
  }
}

int __lib_sem_init(void *s, int shared, unsigned value) {
  *(int *)s = value;
  return 0;
}

int __lib_sem_destroy(void *s) {
  *(int *)s = -1;
  return 0;
}

int *__m_semaphore(void *s) {
#if __tenet_mentions(sem_destroy)
  __tenet_assert(*(int *)s >= 0, "misuse", "a semaphore is used after it was destroyed");
#endif
  return (int *)s;
}

int __lib_sem_wait(void *s) {
  __tenet_atomic { __m_acquire(__m_semaphore(s), 1); }
  return 0;
}

int __lib_sem_trywait(void *s) {
  __tenet_atomic { return __m_acquire(__m_semaphore(s), 0) ? 0 : __m_fail(__EAGAIN); }
}

int __lib_sem_timedwait(void *s, const void *deadline) { return __lib_sem_trywait(s) ? __m_fail(__ETIMEDOUT) : 0; }

int __lib_sem_post(void *s) {
  __tenet_atomic { ++*__m_semaphore(s); }
  return 0;
}

int __lib_sem_getvalue(void *s, int *value) {
  int seen;
  __tenet_atomic { seen = *__m_semaphore(s); }
  *value = seen;
  return 0;
}
