// The locks of <pthread.h>. A program pays for a kind of mutex, or for the
// check on a destroyed one, only if it can make one.

// "kind" lies where glibc's static initialisers put it.
struct __m_mutex {
  __tenet_thread owner;
  int depth, destroyed;
#ifdef __LP64__
  int unused;
#endif
  int kind;
};

int __lib_pthread_mutexattr_init(void *attributes) { return *(int *)attributes = 0; }

int __lib_pthread_mutexattr_destroy(void *attributes) { return 0; }

int __lib_pthread_mutexattr_setpshared(void *attributes, int shared) { return 0; }

int __lib_pthread_mutexattr_settype(void *attributes, int kind) {
  *(int *)attributes = kind;
  return 0;
}

int __lib_pthread_mutex_init(void *mutex, const void *attributes) {
  struct __m_mutex *m = (struct __m_mutex *)mutex;
  m->owner = 0;
#if __MUTEX_KINDS
  m->depth = 0;
  m->kind = attributes ? *(const int *)attributes : 0;
#endif
#if __tenet_mentions(pthread_mutex_destroy, mtx_destroy)
  m->destroyed = 0;
#endif
  return 0;
}

__tenet_thread *__m_owner(void *mutex) {
  struct __m_mutex *m = (struct __m_mutex *)mutex;
#if __tenet_mentions(pthread_mutex_destroy, mtx_destroy)
  __tenet_assert(!m->destroyed, "misuse", "a mutex is used after it was destroyed");
#endif
  return &m->owner;
}

int __lib_pthread_mutex_destroy(void *mutex) {
  __tenet_atomic {
    __tenet_assert(!*__m_owner(mutex), "misuse", "a mutex is destroyed while it is locked");
    ((struct __m_mutex *)mutex)->destroyed = 1;
  }
  return 0;
}

// Returns the kind of a mutex that this thread holds, and otherwise 0. A recursive one is taken again.
int __m_relock(void *mutex) {
#if __MUTEX_KINDS
  struct __m_mutex *m = (struct __m_mutex *)mutex;
  if (m->owner == __tenet_self()) {
    if (m->kind == __RECURSIVE) m->depth++;
    return m->kind;
  }
#endif
  return 0;
}

int __lib_pthread_mutex_lock(void *mutex) {
  __tenet_atomic {
    int kind = __m_relock(mutex);
    if (kind) return kind == __RECURSIVE ? 0 : __EDEADLK;
    __m_lock(__m_owner(mutex));
    return 0;
  }
}

int __lib_pthread_mutex_trylock(void *mutex) {
  __tenet_atomic { return __m_relock(mutex) == __RECURSIVE || __m_try_lock(__m_owner(mutex)) ? 0 : __EBUSY; }
}

int __lib_pthread_mutex_timedlock(void *mutex, const void *deadline) {
  return __lib_pthread_mutex_trylock(mutex) ? __ETIMEDOUT : 0;
}

int __lib_pthread_mutex_unlock(void *mutex) {
  __tenet_atomic {
#if __MUTEX_KINDS
    struct __m_mutex *m = (struct __m_mutex *)mutex;
    if (m->kind && m->owner != __tenet_self()) return __EPERM;
    if (m->depth) {
      m->depth--;
      return 0;
    }
#endif
    __m_unlock(&((struct __m_mutex *)mutex)->owner);
    return 0;
  }
}

int __lib_pthread_spin_init(volatile void *lock, int shared) {
  *(__tenet_thread *)lock = 0;
  return 0;
}

int __lib_pthread_spin_destroy(volatile void *lock) {
  __tenet_assert(!*(__tenet_thread *)lock, "misuse", "a spin lock is destroyed while it is locked");
  return 0;
}

int __lib_pthread_spin_lock(volatile void *lock) {
  __m_lock((__tenet_thread *)lock);
  return 0;
}

int __lib_pthread_spin_trylock(volatile void *lock) { return __m_try_lock((__tenet_thread *)lock) ? 0 : __EBUSY; }

int __lib_pthread_spin_unlock(volatile void *lock) {
  __m_unlock((__tenet_thread *)lock);
  return 0;
}

int __lib_pthread_condattr_init(void *attributes) { return 0; }

int __lib_pthread_condattr_destroy(void *attributes) { return 0; }

int __lib_pthread_condattr_setclock(void *attributes, int clock) { return 0; }

int __lib_pthread_cond_init(void *condition, const void *attributes) {
  struct __m_condition *c = (struct __m_condition *)condition;
  c->waiters = 0;
  c->asleep = 0;
  return 0;
}

int __lib_pthread_cond_destroy(void *condition) {
  __m_retire((struct __m_condition *)condition);
  return 0;
}

int __m_cond_wait(void *condition, void *mutex, int timed) {
  struct __m_mutex *m = (struct __m_mutex *)mutex;
#if __MUTEX_KINDS
  __tenet_atomic {
    if (m->depth) __tenet_unmodelled("a wait on a condition variable under a mutex that is locked twice");
  }
#endif
  return __m_wait((struct __m_condition *)condition, &m->owner, timed) ? __ETIMEDOUT : 0;
}

int __lib_pthread_cond_wait(void *condition, void *mutex) { return __m_cond_wait(condition, mutex, 0); }

int __lib_pthread_cond_timedwait(void *condition, void *mutex, const void *deadline) {
  return __m_cond_wait(condition, mutex, 1);
}

int __lib_pthread_cond_signal(void *condition) {
  __m_notify_one((struct __m_condition *)condition);
  return 0;
}

int __lib_pthread_cond_broadcast(void *condition) {
  __m_notify_all((struct __m_condition *)condition);
  return 0;
}

int __lib_pthread_rwlockattr_init(void *attributes) { return 0; }

int __lib_pthread_rwlockattr_destroy(void *attributes) { return 0; }

int __lib_pthread_rwlock_init(void *lock, const void *attributes) {
  struct __m_rwlock *l = (struct __m_rwlock *)lock;
  l->writer = 0;
  l->readers = 0;
  return 0;
}

int __lib_pthread_rwlock_destroy(void *lock) {
  struct __m_rwlock *l = (struct __m_rwlock *)lock;
  __tenet_assert(!l->writer && !l->readers, "misuse", "a lock is destroyed while it is held");
  l->readers = 0; // so that a later use races with this
  return 0;
}

int __lib_pthread_rwlock_rdlock(void *lock) { return !__m_read_lock((struct __m_rwlock *)lock, 1); }

int __lib_pthread_rwlock_wrlock(void *lock) { return !__m_write_lock((struct __m_rwlock *)lock, 1); }

int __lib_pthread_rwlock_tryrdlock(void *lock) { return __m_read_lock((struct __m_rwlock *)lock, 0) ? 0 : __EBUSY; }

int __lib_pthread_rwlock_trywrlock(void *lock) { return __m_write_lock((struct __m_rwlock *)lock, 0) ? 0 : __EBUSY; }

int __lib_pthread_rwlock_timedrdlock(void *lock, const void *deadline) { return __lib_pthread_rwlock_tryrdlock(lock) ? __ETIMEDOUT : 0; }

int __lib_pthread_rwlock_timedwrlock(void *lock, const void *deadline) { return __lib_pthread_rwlock_trywrlock(lock) ? __ETIMEDOUT : 0; }

int __lib_pthread_rwlock_unlock(void *lock) {
  struct __m_rwlock *l = (struct __m_rwlock *)lock;
  __tenet_atomic {
    if (l->writer)
      __m_unlock(&l->writer);
    else
      __m_read_unlock(l);
  }
  return 0;
}

// No thread arrives for the next round until all have left this one, so no round needs a number.
struct __m_barrier {
  unsigned size, arrived, leaving;
};

int __lib_pthread_barrier_init(void *barrier, const void *attributes, unsigned size) {
  struct __m_barrier *b = (struct __m_barrier *)barrier;
  if (!size) return __EINVAL;
  b->size = size;
  b->arrived = 0;
  b->leaving = 0;
  return 0;
}

int __lib_pthread_barrier_destroy(void *barrier) {
  struct __m_barrier *b = (struct __m_barrier *)barrier;
  __tenet_atomic {
    __tenet_await(!b->leaving, "destroy a barrier");
    __tenet_assert(!b->arrived, "misuse", "a barrier is destroyed while a thread waits at it");
    b->size = 0;
  }
  return 0;
}

// The last to leave, which may be any of them, is the "serial thread".
int __lib_pthread_barrier_wait(void *barrier) {
  struct __m_barrier *b = (struct __m_barrier *)barrier;
  __tenet_atomic {
    __tenet_await(!b->leaving, "reach a barrier");
    __tenet_assert(b->size, "misuse", "a barrier is used while it is not initialised");
    if (++b->arrived == b->size) {
      b->leaving = b->size;
      b->arrived = 0;
    }
  }
  __tenet_atomic {
    __tenet_await(b->leaving, "pass a barrier");
    return --b->leaving ? 0 : -1;
  }
}
