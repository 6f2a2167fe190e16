// Starting and ending the threads of <pthread.h>.

// Only a result that is not null is kept.
void *__m_results[256];

__thread void *__m_specific[16];

void (*__m_key_destructors[16])(void *);

int __m_keys;

// A bit for each key that has been created and not deleted.
unsigned __m_live_keys;

int __lib_pthread_key_create(unsigned *key, void (*destructor)(void *)) {
  __tenet_need(thread_keys);
  int fresh;
  __tenet_atomic {
    if (__m_keys == 16) __tenet_unmodelled("more than 16 thread-specific keys");
    fresh = __m_keys++;
    __m_key_destructors[fresh] = destructor;
    __m_live_keys |= 1u << fresh;
  }
  *key = fresh;
  return 0;
}

unsigned __m_live_key(unsigned key) {
  __tenet_atomic {
    __REQUIRE(key < 16 && __m_live_keys >> key & 1, "a key is used before it is created or after it is deleted");
  }
  return key;
}

int __lib_pthread_key_delete(unsigned key) {
  __tenet_atomic {
    __m_key_destructors[__m_live_key(key)] = 0;
    __m_live_keys &= ~(1u << key);
  }
  return 0;
}

void *__lib_pthread_getspecific(unsigned key) { return __m_specific[__m_live_key(key)]; }

int __lib_pthread_setspecific(unsigned key, const void *value) {
  __m_specific[__m_live_key(key)] = (void *)value;
  return 0;
}

// A destructor may set a value again, so there are four rounds, as in glibc.
void __m_destroy_specific(void) {
  for (int i = 0; i < 4 * 16; i++) {
    void *value = __m_specific[i % 16];
    if (!value) continue;
    void (*destructor)(void *);
    __tenet_atomic { destructor = __m_key_destructors[i % 16]; }
    __m_specific[i % 16] = 0;
    if (destructor) destructor(value);
  }
}

void __m_thread_end(void *result) {
#if __tenet_needed(thread_keys)
  __m_destroy_specific();
#endif
  if (!result) return;
  unsigned id = (unsigned)__tenet_self();
  if (id >= 256) __tenet_unmodelled("the result of a thread after the 255th");
  __m_results[id] = result;
}

// A bit for each thread that has been joined or detached. Most programs need no more than the first word.
unsigned long long __m_released;

unsigned long long __m_released_later[16];

void __m_release(__tenet_thread t) {
  unsigned id = (unsigned)t;
  unsigned long long bit = 1ULL << id % 64, before;
  __REQUIRE(id != 0, "a thread that was never created is joined or detached");
  __tenet_atomic {
    if (id < 64) {
      before = __m_released;
      __m_released = before | bit;
    } else {
      before = __m_released_later[id / 64 - 1];
      __m_released_later[id / 64 - 1] = before | bit;
    }
  }
  __REQUIRE(!(before & bit), "a thread is joined or detached after it was joined or detached");
}

int __lib_pthread_detach(__tenet_thread t) {
  __m_release(t);
  return 0;
}

void __m_run_pthread(void *(*start)(void *), void *argument) { __m_thread_end(__tenet_lenient(start(argument))); }

int __lib_pthread_create(void *thread, const void *attributes, void *(*start)(void *), void *argument) {
  int detached = __m_setting(attributes);
  // As in glibc, the identifier is in place before the thread runs.
  __tenet_atomic {
    *(__tenet_thread *)thread = __tenet_spawn(__m_run_pthread, start, argument);
    if (detached) __m_release(*(__tenet_thread *)thread);
  }
  return 0;
}

// A result that nobody takes is dropped, since it could be a leak.
int __lib_pthread_join(__tenet_thread t, void **result) {
  __REQUIRE(t != __tenet_self(), "a thread joins itself");
  __m_release(t);
  __tenet_await(__tenet_finished(t), "join");
  unsigned id = (unsigned)t;
  void *kept = id < 256 ? __m_results[id] : (void *)0;
  if (kept) __m_results[id] = 0;
  if (result) *result = kept;
  return 0;
}

void __lib_pthread_exit(void *result) {
#if __tenet_needed(cleanup_handlers) // their calls through pointers would make most threads seem recursive
  while (__m_handlers) __m_pop_handler(1);
#endif
  __m_thread_end(result);
  __tenet_exit_thread();
}

__tenet_thread __lib_pthread_self(void) { return __tenet_self(); }

int __lib_pthread_equal(__tenet_thread a, __tenet_thread b) { return a == b; }

int __lib_pthread_once(void *state, void (*initialise)(void)) {
  if (__m_once_begin((int *)state)) {
    initialise();
    __m_once_end((int *)state);
  }
  return 0;
}

// Any thread may run at any moment, so to yield is to do nothing.
int __lib_sched_yield(void) { return 0; }

int __lib_pthread_yield(void) { return 0; }

int __lib_pthread_setname_np(__tenet_thread t, const char *name) { return __lib_strlen(name) > 15 ? __ERANGE : 0; }

int __lib_pthread_setconcurrency(int level) { return level < 0 ? __EINVAL : 0; }

// The process may lack the right, or the processors.
int __lib_pthread_setschedparam(__tenet_thread t, int policy, const void *parameters) {
  __m_read_all(parameters, sizeof(int));
  return !__PERHAPS() ? 0 : __PERHAPS() ? __EINVAL : __EPERM;
}

int __lib_pthread_setaffinity_np(__tenet_thread t, __SIZE_TYPE__ size, const void *processors) {
  __m_read_all(processors, size);
  return __PERHAPS() ? __EINVAL : 0;
}

// Nothing is cancelled in a run that is modelled.
void __lib_pthread_testcancel(void) {}

// The handlers of pthread_cleanup_push, the latest first.
struct __m_handler {
  void (*run)(void *);
  void *argument;
  void *earlier;
};

__thread void *__m_handlers;

void __m_pop_handler(int run) {
  __tenet_need(cleanup_handlers);
  struct __m_handler *h = (struct __m_handler *)__m_handlers;
  __m_handlers = h->earlier;
  if (run) h->run(h->argument);
}
