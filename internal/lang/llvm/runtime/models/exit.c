// What runs when a thread or the program ends.

struct __r_handler {
  void (*run)(void *);
  void *argument;
  void *earlier;
};

void __r_add_handler(void **list, void (*run)(void *), void *argument) {
  __tenet_atomic {
    struct __r_handler *h = (struct __r_handler *)__builtin_malloc(sizeof(struct __r_handler));
    h->run = run;
    h->argument = argument;
    h->earlier = *list;
    *list = h;
  }
}

// A handler may add others, which then run first.
void __r_run_handlers(void **list) {
  for (;;) {
    void (*run)(void *);
    void *argument;
    __tenet_atomic {
      struct __r_handler *h = (struct __r_handler *)*list;
      if (!h) return;
      __tenet_take(list);
      run = h->run;
      argument = h->argument;
      *list = h->earlier;
      __builtin_free(h);
    }
    run(argument);
  }
}

void *__r_exit_handlers;

void __r_run_exit_handlers(void) { __r_run_handlers(&__r_exit_handlers); }

// Models: __cxa_atexit
int __r_at_exit(void (*run)(void *), void *argument) {
  // The front end calls __r_run_exit_handlers.
  __tenet_atomic {
    __r_add_handler(&__r_exit_handlers, run, argument);
    __tenet_give(&__r_exit_handlers);
  }
  return 0;
}

// Models: atexit
int __r_atexit(void (*run)(void *)) { return __r_at_exit(run, 0); }

__thread void *__r_thread_handlers;

void __r_run_thread_handlers(void) { __r_run_handlers(&__r_thread_handlers); }

// Models: __cxa_thread_atexit
int __r_at_thread_exit(void (*run)(void *), void *argument) {
  // The front end calls __r_run_thread_handlers.
  __r_add_handler(&__r_thread_handlers, run, argument);
  return 0;
}

// Models: exit
void __r_exit(int status) {
  __finish_program();
  __builtin__exit(status);
}

// Models: _ZSt9terminatev
void __r_terminate(void) { __tenet_assert(0, "misuse", "std::terminate is called"); }

// Models: __clang_call_terminate
void __r_escape(void) { __tenet_assert(0, "misuse", "an exception leaves a function that must not throw"); }

// Models: __cxa_pure_virtual __cxa_deleted_virtual
void __r_pure_virtual(void) { __tenet_assert(0, "misuse", "a pure virtual function is called"); }
