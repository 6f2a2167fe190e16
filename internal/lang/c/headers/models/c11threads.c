// <threads.h>, which is <pthread.h> with other names and results.

void __m_run_thrd(int (*start)(void *), void *argument) {
  __m_thread_end((void *)(long)__tenet_lenient(start(argument)));
}

int __lib_thrd_create(void *thread, int (*start)(void *), void *argument) {
  __tenet_atomic { *(__tenet_thread *)thread = __tenet_spawn(__m_run_thrd, start, argument); }
  return 0;
}

int __lib_thrd_join(__tenet_thread t, int *result) {
  if (!result) return __lib_pthread_join(t, 0);
  void *kept;
  __lib_pthread_join(t, &kept);
  *result = (int)(long)kept;
  return 0;
}

void __lib_thrd_exit(int result) { __lib_pthread_exit((void *)(long)result); }

// The result in C11 for an error of POSIX.
int __m_thrd_result(int error) {
  return !error ? 0 : error == __EBUSY ? __THRD_BUSY : error == __ETIMEDOUT ? __THRD_TIMEDOUT : __THRD_ERROR;
}

int __lib_mtx_init(void *mutex, int flags) {
  int kind = flags & __RECURSIVE;
  return __lib_pthread_mutex_init(mutex, &kind);
}

int __lib_thrd_detach(__tenet_thread t) { return __lib_pthread_detach(t); }

__tenet_thread __lib_thrd_current(void) { return __lib_pthread_self(); }

int __lib_thrd_equal(__tenet_thread a, __tenet_thread b) { return __lib_pthread_equal(a, b); }

int __lib_thrd_sleep(const void *span, void *left) { return __lib_clock_nanosleep(__REALTIME, 0, span, left) ? -2 : 0; }

void __lib_thrd_yield(void) { __lib_sched_yield(); }

void __lib_call_once(void *flag, void (*initialise)(void)) { __lib_pthread_once(flag, initialise); }

void __lib_mtx_destroy(void *mutex) { __lib_pthread_mutex_destroy(mutex); }

int __lib_mtx_lock(void *mutex) { return __lib_pthread_mutex_lock(mutex); }

int __lib_mtx_trylock(void *mutex) { return __m_thrd_result(__lib_pthread_mutex_trylock(mutex)); }

int __lib_mtx_timedlock(void *mutex, const void *deadline) {
  return __m_thrd_result(__lib_pthread_mutex_timedlock(mutex, deadline));
}

int __lib_mtx_unlock(void *mutex) { return __m_thrd_result(__lib_pthread_mutex_unlock(mutex)); }

int __lib_cnd_init(void *condition) { return __lib_pthread_cond_init(condition, 0); }

void __lib_cnd_destroy(void *condition) { __lib_pthread_cond_destroy(condition); }

int __lib_cnd_wait(void *condition, void *mutex) { return __lib_pthread_cond_wait(condition, mutex); }

int __lib_cnd_timedwait(void *condition, void *mutex, const void *deadline) {
  return __m_thrd_result(__lib_pthread_cond_timedwait(condition, mutex, deadline));
}

int __lib_cnd_signal(void *condition) { return __lib_pthread_cond_signal(condition); }

int __lib_cnd_broadcast(void *condition) { return __lib_pthread_cond_broadcast(condition); }

int __lib_tss_create(unsigned *key, void (*destructor)(void *)) { return __lib_pthread_key_create(key, destructor); }

void __lib_tss_delete(unsigned key) { __lib_pthread_key_delete(key); }

void *__lib_tss_get(unsigned key) { return __lib_pthread_getspecific(key); }

int __lib_tss_set(unsigned key, void *value) { return __lib_pthread_setspecific(key, value); }
