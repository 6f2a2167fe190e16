// Threads and their means of waiting. The numbers of threads are the values of pthread_t.

void __r_run_thread(void *state) {
  __ir___tenet_thread_main(state);
  __m_thread_end(0);
}

// The state comes in a std::unique_ptr, which gives it up.
// Models: _ZNSt6thread15_M_start_threadESt10unique_ptr*
void __r_start_thread(unsigned long *id, void **owner) {
  void *state = *owner;
  *owner = 0;
  *id = (unsigned)__tenet_spawn(__r_run_thread, state);
}

// Models: _ZNSt6thread4joinEv
void __r_join(unsigned long *id) {
  __tenet_thread t = (__tenet_thread)(unsigned)*id;
  __tenet_assert(t != 0, "misuse", "a std::thread that is not joinable is joined");
  __tenet_assert(t != __tenet_self(), "misuse", "a thread joins itself");
  __tenet_await(__tenet_finished(t), "join");
  *id = 0;
}

// Models: _ZNSt6thread6detachEv
void __r_detach(unsigned long *id) {
  __tenet_assert(*id != 0, "misuse", "a std::thread that is not joinable is detached");
  *id = 0;
}

// Models: _ZNSt6threadD2Ev _ZNSt6threadD1Ev
void __r_destroy_thread(unsigned long *id) {
  __tenet_assert(!*id, "misuse", "a std::thread is destroyed or overwritten while it is joinable");
}

// Models: _ZNSt6thread20hardware_concurrencyEv get_nprocs get_nprocs_conf
// Assumes: the machine is taken to have two processors
unsigned __r_processors(void) { return 2; }

// Any thread may run at any moment, so to sleep is to do nothing. Nor do these destructors do anything.
// Models: _ZNSt11this_thread9sleep_for* _ZNSt11this_thread11sleep_until* _ZNSt6thread6_StateD*
// Models: _ZNSt3_V214error_categoryD* _ZNSaIcEC* _ZNSaIcED*
void __r_nothing(void) {}

// The built-in model writes a narrower pthread_t than glibc's.
// Models: pthread_create
int __r_pthread_create(unsigned long *id, const void *attributes, void *start, void *argument) {
  __tenet_thread t;
  __tenet_atomic {
    __lib_pthread_create(&t, attributes, start, argument);
    *id = (unsigned)t;
  }
  return 0;
}

// Models: thrd_create
int __r_thrd_create(unsigned long *id, void *start, void *argument) {
  __tenet_thread t;
  __tenet_atomic {
    __lib_thrd_create(&t, start, argument);
    *id = (unsigned)t;
  }
  return 0;
}

// Models: pthread_self thrd_current
unsigned long __r_self(void) { return (unsigned)__tenet_self(); }

// Models: pthread_equal thrd_equal
int __r_equal(unsigned long a, unsigned long b) { return a == b; }

// Models: pthread_join
int __r_pthread_join(unsigned id, void **result) { return __lib_pthread_join((__tenet_thread)id, result); }

// Models: thrd_join
int __r_thrd_join(unsigned id, int *result) { return __lib_thrd_join((__tenet_thread)id, result); }

// Models: pthread_detach thrd_detach
int __r_pthread_detach(unsigned id) { return __lib_pthread_detach((__tenet_thread)id); }

// Models: pthread_setname_np
int __r_name_thread(unsigned id, const char *name) { return __lib_pthread_setname_np((__tenet_thread)id, name); }

// Models: pthread_setaffinity_np
int __r_pin_thread(unsigned id, __size size, const void *processors) {
  return __lib_pthread_setaffinity_np((__tenet_thread)id, size, processors);
}

// Models: pthread_setschedparam
int __r_schedule_thread(unsigned id, int policy, const void *parameters) {
  return __lib_pthread_setschedparam((__tenet_thread)id, policy, parameters);
}

// Models: pthread_exit
void __r_pthread_exit(void *result) {
  __finish_thread();
  __lib_pthread_exit(result);
}

// Models: __tenet_push_handler
void __r_push_handler(struct __m_handler *h, void (*run)(void *), void *argument) {
  __tenet_need(cleanup_handlers); // Clang drops a pop that follows pthread_exit
  h->run = run;
  h->argument = argument;
  h->earlier = __m_handlers;
  __m_handlers = h;
}

// Models: __tenet_pop_handler
void __r_pop_handler(int run) { __m_pop_handler(run); }

// Models: _ZNSt18condition_variableC1Ev _ZNSt18condition_variableC2Ev
void __r_condition(void *c) { __lib_pthread_cond_init(c, 0); }

// Models: _ZNSt18condition_variableD1Ev _ZNSt18condition_variableD2Ev
void __r_destroy_condition(void *c) { __lib_pthread_cond_destroy(c); }

// Models: _ZNSt18condition_variable10notify_oneEv
void __r_notify_one(void *c) { __lib_pthread_cond_signal(c); }

// Models: _ZNSt18condition_variable10notify_allEv
void __r_notify_all(void *c) { __lib_pthread_cond_broadcast(c); }

// A std::unique_lock starts with the address of its mutex.
// Models: _ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE
void __r_wait(void *c, void **lock) { __lib_pthread_cond_wait(c, *lock); }

// A timed wait may end at any moment, so no clock is read. The result is a std::cv_status.
// Models: _ZNSt18condition_variable17__wait_until_impl*
int __r_timed_wait(void *c, void **lock) {
  long deadline[2] = {0, 0};
  return __lib_pthread_cond_timedwait(c, *lock, deadline) != 0;
}

// Models: pthread_cond_clockwait
int __r_cond_clockwait(void *c, void *mutex, int clock, void *deadline) {
  return __lib_pthread_cond_timedwait(c, mutex, deadline);
}

// Models: pthread_mutex_clocklock
int __r_mutex_clocklock(void *mutex, int clock, void *deadline) { return __lib_pthread_mutex_timedlock(mutex, deadline); }

// Models: pthread_rwlock_clockrdlock
int __r_clockrdlock(void *lock, int clock, void *deadline) { return __lib_pthread_rwlock_timedrdlock(lock, deadline); }

// Models: pthread_rwlock_clockwrlock
int __r_clockwrlock(void *lock, int clock, void *deadline) { return __lib_pthread_rwlock_timedwrlock(lock, deadline); }

// Models: sem_clockwait
int __r_sem_clockwait(void *s, int clock, void *deadline) { return __lib_sem_timedwait(s, deadline); }

// Models: _ZNSt20__platform_semaphore20_M_try_acquire_until* _ZNSt20__platform_semaphore14_M_try_acquireEv
_Bool __r_try_acquire(void *s) { return !__lib_sem_trywait(s); }

// Models: __tenet_once_begin
int __r_once_begin(int *state) { return __m_once_begin(state); }

// Models: __tenet_once_end
void __r_once_end(int *state) { __m_once_end(state); }

// Models: __tenet_once_abort
void __r_once_abort(int *state) {
  __tenet_atomic {
    *state = 0;
    __tenet_give(state);
  }
}

// The guard of a static variable, of which the second word is ours. Every use of the variable comes here.
// Models: __cxa_guard_acquire
int __r_guard_acquire(int *guard) { return __m_once_begin(guard + 1); }

// Models: __cxa_guard_release
void __r_guard_release(int *guard) { __m_once_end(guard + 1); }

// Models: __cxa_guard_abort
void __r_guard_abort(int *guard) { __r_once_abort(guard + 1); }

// Models: _ZNSt6chrono3_V212steady_clock3nowEv
long long __r_steady_now(void) {
  long now[2];
  __lib_clock_gettime(1, now);
  return now[0] * 1000000000LL + now[1];
}

// Models: _ZNSt6chrono3_V212system_clock3nowEv
long long __r_system_now(void) {
  long now[2];
  __lib_clock_gettime(0, now);
  return now[0] * 1000000000LL + now[1];
}

// The atomic functions on a std::shared_ptr take one of sixteen mutexes, by its address. Here one thread at a time
// has any of them, which is some thread's pointer, and that orders only the uses of the same pointer.
void *__r_locked_pointer;

// Models: _ZNSt10_Sp_lockerC*
void __r_lock_pointer(void *locker, char *pointer) {
  __tenet_atomic {
    __tenet_await(!__r_locked_pointer, "lock");
    __r_locked_pointer = pointer;
    __tenet_take(pointer);
  }
}

// Models: _ZNSt10_Sp_lockerD*
void __r_unlock_pointer(void) {
  __tenet_atomic {
    __tenet_give((char *)__r_locked_pointer);
    __r_locked_pointer = 0;
  }
}
