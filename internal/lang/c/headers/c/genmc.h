// The harness calls of GenMC. Its hazard pointers and persistent memory are refused.
#pragma once
#include <pthread.h>
#include <stdbool.h>

void __VERIFIER_assume(bool);
int __VERIFIER_nondet_int(void);

typedef pthread_t __VERIFIER_thread_t;
__VERIFIER_thread_t __VERIFIER_spawn(void *(*)(void *), void *);
__VERIFIER_thread_t __VERIFIER_spawn_symmetric(void *(*)(void *), void *, __VERIFIER_thread_t);
void *__VERIFIER_join(__VERIFIER_thread_t);
void __VERIFIER_join_symmetric(__VERIFIER_thread_t);

void __VERIFIER_loop_begin(void);
void __VERIFIER_spin_start(void);
void __VERIFIER_spin_end(bool);

// These mark an access for GenMC's reductions, and leave its meaning alone.
#define __VERIFIER_local_write(statement) do { statement; } while (0)
#define __VERIFIER_final_write(statement) do { statement; } while (0)
#define __VERIFIER_helped_CAS(statement) do { statement; } while (0)
#define __VERIFIER_helping_CAS(statement) do { statement; } while (0)
#define __VERIFIER_speculative_read(access) (access)
#define __VERIFIER_confirming_read(access) (access)
#define __VERIFIER_confirming_CAS(access) (access)
#define __VERIFIER_final_CAS(access) (access)

// A run may take the statement, and ends after it.
bool __VERIFIER_opt_begin(void);
#define __VERIFIER_optional(statement) do { if (__VERIFIER_opt_begin()) { statement; __VERIFIER_assume(0); } } while (0)
