// The harness calls of KLEE.
#pragma once
#include <assert.h>
#include <stddef.h>
#include <stdint.h>

void klee_make_symbolic(void *, size_t, const char *);
int klee_int(const char *);
int klee_range(int, int, const char *);
uintptr_t klee_choose(uintptr_t);

void klee_assume(uintptr_t);
#define klee_assert(condition) ((condition) ? (void)0 : __assert_fail(#condition, __FILE__, __LINE__, __func__))
void klee_abort(void);
void klee_report_error(const char *, int, const char *, const char *);
void klee_silent_exit(int);
void klee_check_memory_access(const void *, size_t);
size_t klee_get_obj_size(void *);

void klee_prefer_cex(void *, uintptr_t);
void klee_print_expr(const char *, ...);
void klee_warning(const char *);
void klee_warning_once(const char *);
void klee_stack_trace(void);
void klee_open_merge(void);
void klee_close_merge(void);
