// The harness calls of Dartagnan.
#pragma once

int __VERIFIER_nondet_int(void);
unsigned __VERIFIER_nondet_uint(void);
#ifdef __cplusplus
bool __VERIFIER_nondet_bool(void);
#else
_Bool __VERIFIER_nondet_bool(void);
#endif
void __VERIFIER_assume(int);
void __VERIFIER_assert(int);
unsigned __VERIFIER_tid(void);

void __VERIFIER_loop_bound(int);
void __VERIFIER_loop_begin(void);
void __VERIFIER_spin_start(void);
void __VERIFIER_spin_end(int);

#define await_while(waiting) while (waiting)
