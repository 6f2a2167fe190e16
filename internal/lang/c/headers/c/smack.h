// The harness calls of SMACK. Its inline Boogie and its contracts are refused.
#pragma once
#include <stdbool.h>

void __VERIFIER_assume(int);
void __VERIFIER_assert(int);
void __VERIFIER_error(void);

#undef assert
#define assert(condition) __VERIFIER_assert(!!(condition))
#define assume(condition) __VERIFIER_assume(!!(condition))

bool __VERIFIER_nondet_bool(void);
char __VERIFIER_nondet_char(void);
signed char __VERIFIER_nondet_signed_char(void);
unsigned char __VERIFIER_nondet_unsigned_char(void), __VERIFIER_nondet_uchar(void);
short __VERIFIER_nondet_short(void), __VERIFIER_nondet_signed_short(void), __VERIFIER_nondet_signed_short_int(void);
unsigned short __VERIFIER_nondet_unsigned_short(void), __VERIFIER_nondet_unsigned_short_int(void);
unsigned short __VERIFIER_nondet_ushort(void);
int __VERIFIER_nondet_int(void), __VERIFIER_nondet_signed_int(void);
unsigned __VERIFIER_nondet_unsigned(void), __VERIFIER_nondet_unsigned_int(void), __VERIFIER_nondet_uint(void);
long __VERIFIER_nondet_long(void), __VERIFIER_nondet_long_int(void);
long __VERIFIER_nondet_signed_long(void), __VERIFIER_nondet_signed_long_int(void);
unsigned long __VERIFIER_nondet_unsigned_long(void), __VERIFIER_nondet_unsigned_long_int(void);
unsigned long __VERIFIER_nondet_ulong(void);
long long __VERIFIER_nondet_long_long(void), __VERIFIER_nondet_long_long_int(void);
long long __VERIFIER_nondet_signed_long_long(void), __VERIFIER_nondet_signed_long_long_int(void);
unsigned long long __VERIFIER_nondet_unsigned_long_long(void), __VERIFIER_nondet_unsigned_long_long_int(void);
float __VERIFIER_nondet_float(void);
double __VERIFIER_nondet_double(void);
void *__VERIFIER_nondet_pointer(void);
