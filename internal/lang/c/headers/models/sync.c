// The means of synchronisation that pthreads, C11 and C++ share. Each starts as zero bytes, and fits in the space
// that glibc's type for it has. An atomic section orders nothing by itself: a thread that takes from an object
// comes after all that have given to it.

void __m_lock(__tenet_thread *owner) {
  __tenet_atomic {
    __tenet_await(!*owner, "lock");
    __tenet_take(owner);
    *owner = __tenet_self();
  }
}

int __m_try_lock(__tenet_thread *owner) {
  __tenet_atomic {
    if (*owner) return 0;
    __tenet_take(owner);
    *owner = __tenet_self();
    return 1;
  }
}

void __m_unlock(__tenet_thread *owner) {
  __tenet_atomic {
    __REQUIRE(*owner == __tenet_self(), "a mutex is unlocked by a thread that does not hold it");
    *owner = 0;
    __tenet_give(owner);
  }
}

// A waiter takes one bit, which stays in "asleep" until a notification picks it.
struct __m_condition {
  unsigned long long waiters, asleep;
  int destroyed;
};

// A condition variable may be destroyed once its waiters are notified. Those that have not yet run are kept here,
// so that they need not touch it, and so that to wake and to take the mutex can be one step.
struct __m_condition *__m_retired;

unsigned long long __m_retired_waiters;

void __m_check_condition(struct __m_condition *c) {
  __REQUIRE(!c->destroyed, "a condition variable is used after it was destroyed");
}

// "company" tells whether others wait with the same mutex. To keep its address here instead would hide the mutex
// from the engines, which make variables of objects whose addresses go nowhere.
unsigned long long __m_enlist(struct __m_condition *c, int company) {
  __m_check_condition(c);
  __REQUIRE(company || !c->asleep, "threads wait on one condition variable with different mutexes");
  // Any free bit will do. If it is the same each time, states do not differ by who came first.
  unsigned long long used = c->waiters | __m_retired_waiters;
  unsigned long long taken = used | ((1ull << (__tenet_seat() & 63)) - 1);
  if (!~taken) taken = used;
  unsigned long long bit = ~taken & (taken + 1);
  if (!bit) __tenet_unmodelled("more than 64 threads wait on one condition variable");
  c->waiters |= bit;
  c->asleep |= bit;
  return bit;
}

// Tells whether a waiter's condition variable is gone, and strikes it off. In C++ each has a destructor. In C, only a
// program that can destroy one pays for this use of its address.
int __m_leave_retired(struct __m_condition *c, unsigned long long bit) {
#if __tenet_needed(destroyed_conditions) || (defined __cplusplus && !defined __CINK__)
  if ((__m_retired_waiters & bit) && __m_retired == c) {
    __m_retired_waiters &= ~bit;
    if (!__m_retired_waiters) __m_retired = 0;
    return 1;
  }
#endif
  return 0;
}

// Returns whether the wait timed out, as a timed one may at any moment.
int __m_sleep(struct __m_condition *c, unsigned long long bit, int timed) {
  __tenet_atomic {
    if (!__m_leave_retired(c, bit)) {
      if (!timed) __tenet_await_spurious(!(c->asleep & bit), "be notified");
      c->waiters &= ~bit;
      c->asleep &= ~bit;
    }
  }
  return timed && !__PERHAPS();
}

void __m_notify_one(struct __m_condition *c) {
  __tenet_atomic {
    __m_check_condition(c);
    unsigned long long rest = c->asleep;
    while ((rest & (rest - 1)) && __PERHAPS()) rest &= rest - 1;
    c->asleep &= ~(rest & -rest);
  }
}

void __m_notify_all(struct __m_condition *c) {
  __tenet_atomic {
    __m_check_condition(c);
    c->asleep = 0;
  }
}

void __m_retire(struct __m_condition *c) {
  __tenet_atomic {
    __m_check_condition(c);
    __REQUIRE(!c->asleep, "a condition variable is destroyed while a thread waits on it");
    c->destroyed = 1;
    if (c->waiters) {
      if (__m_retired) __tenet_unmodelled("two condition variables that are destroyed before their waiters have run");
      __m_retired = c;
      __m_retired_waiters = c->waiters;
    }
  }
}

// Writers give to "writer" and readers to "readers", so that readers do not order one another.
struct __m_rwlock {
  __tenet_thread writer;
  int readers; // -1 once it is destroyed
};

// The locks that this thread holds for reading, and then nulls.
__thread struct __m_rwlock *__m_read_locks[8];

// The place of a lock, or of null, among those. It is 8 if there is none.
int __m_read_lock_place(struct __m_rwlock *l) {
  int i = 0;
  while (i < 8 && __m_read_locks[i] != l) {
    if (!__m_read_locks[i]) return 8;
    i++;
  }
  return i;
}

void __m_check_rwlock(struct __m_rwlock *l) { __REQUIRE(l->readers >= 0, "a lock is used after it was destroyed"); }

int __m_read_lock(struct __m_rwlock *l, int blocking) {
  int place = __m_read_lock_place(0);
  if (place == 8) __tenet_unmodelled("a thread that holds more than 8 locks for reading");
  __tenet_atomic {
    __m_check_rwlock(l);
    if (!blocking && l->writer) return 0;
    __tenet_await(!l->writer, "lock for reading");
    __tenet_take(&l->writer);
    l->readers++;
    __m_read_locks[place] = l;
    return 1;
  }
}

int __m_write_lock(struct __m_rwlock *l, int blocking) {
  __tenet_atomic {
    __m_check_rwlock(l);
    if (!blocking && (l->writer || l->readers)) return 0;
    __tenet_await(!l->writer && !l->readers, "lock for writing");
    __tenet_take(&l->writer);
    __tenet_take(&l->readers);
    l->writer = __tenet_self();
    return 1;
  }
}

void __m_read_unlock(struct __m_rwlock *l) {
  int place = __m_read_lock_place(l);
  __REQUIRE(place < 8, "a lock is released by a thread that does not hold it");
  __tenet_atomic {
    for (; place < 7 && __m_read_locks[place + 1]; place++) __m_read_locks[place] = __m_read_locks[place + 1];
    __m_read_locks[place] = 0;
    l->readers--;
    __tenet_give(&l->readers);
  }
}

// Returns whether the caller is the one to run the initialiser, and then to call __m_once_end.
int __m_once_begin(int *state) {
  __tenet_atomic {
    __tenet_await(*state != 1, "see a one-time initialisation end");
    __tenet_take(state);
    if (*state) return 0;
    *state = 1;
    return 1;
  }
}

void __m_once_end(int *state) {
  __tenet_atomic {
    *state = 2;
    __tenet_give(state);
  }
}

// A semaphore is its count, which is -1 once it is destroyed.
int *__m_semaphore(void *s) {
  __REQUIRE(*(int *)s >= 0, "a semaphore is used after it was destroyed");
  return (int *)s;
}

int __lib_sem_init(void *s, int shared, unsigned value) {
  if (value > __INT_MAX__) return __m_fail(__EINVAL);
  *(int *)s = value;
  return 0;
}

int __lib_sem_destroy(void *s) {
  *__m_semaphore(s) = -1;
  return 0;
}

// Takes one from the count.
int __m_acquire(void *s, int blocking) {
  __tenet_atomic {
    int *count = __m_semaphore(s);
    if (!blocking && !*count) return 0;
    __tenet_await(*count > 0, "acquire a semaphore");
    __tenet_take(count);
    --*count;
    return 1;
  }
}

int __lib_sem_wait(void *s) {
  __m_acquire(s, 1);
  return 0;
}

int __lib_sem_trywait(void *s) { return __m_acquire(s, 0) ? 0 : __m_fail(__EAGAIN); }

int __lib_sem_timedwait(void *s, const void *deadline) {
  __m_check_deadline(deadline);
  return __m_acquire(s, 0) ? 0 : __m_fail(__ETIMEDOUT);
}

int __lib_sem_post(void *s) {
  __tenet_atomic {
    int *count = __m_semaphore(s);
    if (*count == __INT_MAX__) return __m_fail(__EOVERFLOW);
    ++*count;
    __tenet_give(count);
    return 0;
  }
}

// The relaxed fence asks for the search that knows that to see the count orders nothing.
int __lib_sem_getvalue(void *s, int *value) {
  int seen;
  __tenet_fence(0);
  __tenet_atomic { seen = *__m_semaphore(s); }
  *value = seen;
  return 0;
}
