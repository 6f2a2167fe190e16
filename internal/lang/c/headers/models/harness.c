// The calls by which other verifiers' harnesses make inputs, assume and assert. One that only guides that
// verifier's search does nothing here. harness.go refuses the rest by name.

// Makes n bytes an input, in the widest pieces that divide them, so that a scalar is one value.
void __m_make_input(void *object, __SIZE_TYPE__ n) {
#define __IN_PIECES(T)                                \
  for (__SIZE_TYPE__ i = 0; i < n; i += sizeof(T)) {  \
    T piece = __tenet_input_number(T);                \
    __tenet_copy((char *)object + i, &piece, sizeof(T)); \
  }
  if (n == 8) {
    __IN_PIECES(long long)
  } else if (n % 4 == 0) {
    __IN_PIECES(int)
  } else if (n == 2) {
    __IN_PIECES(short)
  } else {
    __IN_PIECES(signed char)
  }
}

// CBMC.

void __lib___CPROVER_assert(__BOOL__ holds, const char *text) { __tenet_assert(holds); }

void __lib___CPROVER_precondition(__BOOL__ holds, const char *text) { __tenet_assert(holds); }

void __lib___CPROVER_postcondition(__BOOL__ holds, const char *text) { __tenet_assert(holds); }

void __lib___CPROVER_havoc_slice(void *first, __SIZE_TYPE__ n) { __m_make_input(first, n); }

__SIZE_TYPE__ __lib___CPROVER_OBJECT_SIZE(const void *p) { return __tenet_extent(p); }

void __lib___CPROVER_cover(__BOOL__ goal) {}

void __lib___CPROVER_input(const char *name, ...) {}

void __lib___CPROVER_output(const char *name, ...) {}

void __lib___CPROVER_printf(const char *format, ...) {}

// ESBMC.

void __lib___ESBMC_assume(__BOOL__ holds) { __builtin_assume(holds); }

void __lib___ESBMC_assert(__BOOL__ holds, const char *text) { __tenet_assert(holds); }

void __lib___ESBMC_unreachable(void) { __tenet_assert(0, "assert", "__ESBMC_unreachable() is called"); }

void __lib___ESBMC_yield(void) {}

// KLEE.

void __lib_klee_make_symbolic(void *object, __SIZE_TYPE__ n, const char *name) {
  __tenet_assert(__tenet_extent(object) == n, "misuse", "klee_make_symbolic is given a size that is not its object's");
  __m_make_input(object, n);
}

void __lib_klee_assume(__SIZE_TYPE__ holds) { __builtin_assume(holds); }

void __lib_klee_assert(__BOOL__ holds) { __tenet_assert(holds); }

int __lib_klee_int(const char *name) { return __tenet_input_number(int); }

int __lib_klee_range(int first, int end, const char *name) {
  __tenet_assert(first < end, "misuse", "klee_range is given an empty range");
  int n = __tenet_input_number(int);
  __builtin_assume(first <= n && n < end);
  return n;
}

__SIZE_TYPE__ __lib_klee_choose(__SIZE_TYPE__ count) {
  __SIZE_TYPE__ n = __tenet_input_number(__SIZE_TYPE__);
  __builtin_assume(n < count);
  return n;
}

void __lib_klee_abort(void) { __tenet_assert(0, "assert", "klee_abort() is called"); }

void __lib_klee_report_error(const char *file, int line, const char *message, const char *suffix) {
  __tenet_assert(0, "assert", "klee_report_error() is called");
}

void __lib_klee_silent_exit(int status) { __builtin_assume(0); }

void __lib_klee_check_memory_access(const void *first, __SIZE_TYPE__ n) {
  if (n) __tenet_copy((void *)first, first, n);
}

__SIZE_TYPE__ __lib_klee_get_obj_size(void *p) { return __tenet_extent(p); }

void __lib_klee_prefer_cex(void *object, __SIZE_TYPE__ preference) {}

void __lib_klee_print_expr(const char *message, ...) {}

void __lib_klee_warning(const char *message) {}

void __lib_klee_warning_once(const char *message) {}

void __lib_klee_stack_trace(void) {}

void __lib_klee_open_merge(void) {}

void __lib_klee_close_merge(void) {}

// SeaHorn.

void __lib_sassert(__BOOL__ holds) { __tenet_assert(holds); }

void __lib___SEA_assume(__BOOL__ holds) { __builtin_assume(holds); }

void __lib___VERIFIER_assert_not(__BOOL__ holds) { __tenet_assert(!holds); }

void __lib___VERIFIER_assert_if(__BOOL__ premise, __BOOL__ holds) { __tenet_assert(!premise || holds); }

void __lib_sea_printf(const char *format, ...) {}

// GenMC and Dartagnan. They cut a marked loop short; here it runs as it is written.

void __lib___VERIFIER_loop_bound(int rounds) {}

void __lib___VERIFIER_loop_begin(void) {}

void __lib___VERIFIER_spin_start(void) {}

void __lib___VERIFIER_spin_end(__BOOL__ leaves) {}

// Threads are numbered as they start, and main is 0.
unsigned __lib___VERIFIER_tid(void) { return (unsigned)__tenet_self() - 1; }

__BOOL__ __lib___VERIFIER_opt_begin(void) { return __tenet_any(__BOOL__); }

__tenet_thread __lib___VERIFIER_spawn(void *(*start)(void *), void *argument) {
  __tenet_thread t;
  __lib_pthread_create(&t, 0, start, argument);
  return t;
}

__tenet_thread __lib___VERIFIER_spawn_symmetric(void *(*start)(void *), void *argument, __tenet_thread like) {
  return __lib___VERIFIER_spawn(start, argument);
}

void *__lib___VERIFIER_join(__tenet_thread t) {
  void *result;
  __lib_pthread_join(t, &result);
  return result;
}

void __lib___VERIFIER_join_symmetric(__tenet_thread t) { __lib___VERIFIER_join(t); }
