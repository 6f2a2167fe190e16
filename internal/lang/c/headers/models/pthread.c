// The locks of <pthread.h>.

// "kind" lies where glibc's static initialisers put it.
struct __m_mutex {
  __tenet_thread owner;
  int depth, destroyed;
#ifdef __LP64__
  int unused;
#endif
  int kind;
  int sleepers; // that gave it up to wait on a condition variable
};

int __lib_pthread_mutex_init(void *mutex, const void *attributes) {
  struct __m_mutex *m = (struct __m_mutex *)mutex;
  m->owner = 0;
  m->depth = m->destroyed = m->sleepers = 0;
  m->kind = __m_setting(attributes);
  return 0;
}

__tenet_thread *__m_owner(void *mutex) {
  struct __m_mutex *m = (struct __m_mutex *)mutex;
  __REQUIRE(!m->destroyed, "a mutex is used after it was destroyed");
  return &m->owner;
}

int __lib_pthread_mutex_destroy(void *mutex) {
  __tenet_atomic {
    __REQUIRE(!*__m_owner(mutex), "a mutex is destroyed while it is locked");
    ((struct __m_mutex *)mutex)->destroyed = 1;
  }
  return 0;
}

// Returns the kind of a mutex that this thread holds, and otherwise 0. A recursive one is taken again.
int __m_relock(void *mutex) {
  struct __m_mutex *m = (struct __m_mutex *)mutex;
  if (m->kind != __RECURSIVE && m->kind != __ERRORCHECK) return 0;
  if (m->owner != __tenet_self()) return 0;
  if (m->kind == __RECURSIVE) m->depth++;
  return m->kind;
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

// The deadline is read only if the mutex is held.
int __lib_pthread_mutex_timedlock(void *mutex, const void *deadline) {
  __tenet_atomic {
    int kind = __m_relock(mutex);
    if (kind) return kind == __RECURSIVE ? 0 : __EDEADLK;
    if (__m_try_lock(__m_owner(mutex))) return 0;
  }
  __m_check_deadline(deadline);
  return __ETIMEDOUT;
}

int __lib_pthread_mutex_unlock(void *mutex) {
  struct __m_mutex *m = (struct __m_mutex *)mutex;
  __tenet_atomic {
    if (m->kind == __RECURSIVE || m->kind == __ERRORCHECK) {
      if (m->owner != __tenet_self()) return __EPERM;
      if (m->depth) {
        m->depth--;
        return 0;
      }
    }
    __m_unlock(&m->owner);
    return 0;
  }
}

int __lib_pthread_spin_init(volatile void *lock, int shared) {
  *(__tenet_thread *)lock = 0;
  return 0;
}

// It has no room for a mark, so it becomes indeterminate.
int __lib_pthread_spin_destroy(volatile void *lock) {
  __REQUIRE(!*(__tenet_thread *)lock, "a spin lock is destroyed while it is locked");
  __tenet_unset((void *)lock, sizeof(__tenet_thread));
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

int __lib_pthread_cond_init(void *condition, const void *attributes) {
  struct __m_condition *c = (struct __m_condition *)condition;
  __m_setting(attributes);
  c->waiters = c->asleep = 0;
  c->destroyed = 0;
  return 0;
}

int __lib_pthread_cond_destroy(void *condition) {
  __tenet_need(destroyed_conditions);
  __m_retire((struct __m_condition *)condition);
  return 0;
}

int __m_cond_wait(void *condition, void *mutex, int timed) {
  struct __m_condition *c = (struct __m_condition *)condition;
  struct __m_mutex *m = (struct __m_mutex *)mutex;
  unsigned long long bit;
  __tenet_atomic {
    if (m->kind == __ERRORCHECK && m->owner != __tenet_self()) return __EPERM;
    __REQUIRE(m->owner == __tenet_self(), "a thread waits on a condition variable without holding the mutex");
    if (m->depth) __tenet_unmodelled("a wait on a condition variable under a mutex that is locked twice");
    bit = __m_enlist(c, m->sleepers++);
    __m_unlock(&m->owner);
  }
  __tenet_atomic {
    int late = __m_sleep(c, bit, timed);
    __m_lock(__m_owner(m));
    m->sleepers--;
    return late ? __ETIMEDOUT : 0;
  }
}

int __lib_pthread_cond_wait(void *condition, void *mutex) { return __m_cond_wait(condition, mutex, 0); }

int __lib_pthread_cond_timedwait(void *condition, void *mutex, const void *deadline) {
  __m_check_deadline(deadline);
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

int __lib_pthread_rwlock_init(void *lock, const void *attributes) {
  struct __m_rwlock *l = (struct __m_rwlock *)lock;
  __m_setting(attributes);
  l->writer = 0;
  l->readers = 0;
  return 0;
}

int __lib_pthread_rwlock_destroy(void *lock) {
  struct __m_rwlock *l = (struct __m_rwlock *)lock;
  __m_check_rwlock(l);
  __REQUIRE(!l->writer && !l->readers, "a lock is destroyed while it is held");
  l->readers = -1;
  return 0;
}

// glibc refuses the thread that holds the lock for writing.
int __m_rwlock_take(void *lock, int writing, int blocking) {
  struct __m_rwlock *l = (struct __m_rwlock *)lock;
  __tenet_atomic {
    if (l->writer == __tenet_self()) return __EDEADLK;
    return (writing ? __m_write_lock(l, blocking) : __m_read_lock(l, blocking)) ? 0 : __ETIMEDOUT;
  }
}

int __lib_pthread_rwlock_rdlock(void *lock) { return __m_rwlock_take(lock, 0, 1); }

int __lib_pthread_rwlock_wrlock(void *lock) { return __m_rwlock_take(lock, 1, 1); }

int __lib_pthread_rwlock_tryrdlock(void *lock) { return __m_rwlock_take(lock, 0, 0) ? __EBUSY : 0; }

int __lib_pthread_rwlock_trywrlock(void *lock) { return __m_rwlock_take(lock, 1, 0) ? __EBUSY : 0; }

int __lib_pthread_rwlock_timedrdlock(void *lock, const void *deadline) {
  __m_check_deadline(deadline);
  return __m_rwlock_take(lock, 0, 0);
}

int __lib_pthread_rwlock_timedwrlock(void *lock, const void *deadline) {
  __m_check_deadline(deadline);
  return __m_rwlock_take(lock, 1, 0);
}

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
  __m_setting(attributes);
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
    __tenet_take(&b->leaving);
    __REQUIRE(b->size, "a barrier is used while it is not initialised");
    __REQUIRE(!b->arrived, "a barrier is destroyed while a thread waits at it");
    b->size = 0;
  }
  return 0;
}

// The last to leave, which may be any of them, is the "serial thread".
int __lib_pthread_barrier_wait(void *barrier) {
  struct __m_barrier *b = (struct __m_barrier *)barrier;
  __tenet_atomic {
    __tenet_await(!b->leaving, "reach a barrier");
    __REQUIRE(b->size, "a barrier is used while it is not initialised");
    if (++b->arrived == b->size) {
      b->leaving = b->size;
      b->arrived = 0;
    }
    __tenet_give(&b->arrived);
  }
  __tenet_atomic {
    __tenet_await(b->leaving, "pass a barrier");
    __tenet_take(&b->arrived);
    unsigned rest = --b->leaving;
    __tenet_give(&b->leaving); // to the thread that destroys it
    return rest ? 0 : -1;
  }
}
