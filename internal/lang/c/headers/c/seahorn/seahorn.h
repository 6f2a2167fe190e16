// The harness calls of SeaHorn.
#pragma once
#include <stdbool.h>

void __VERIFIER_error(void);
void __VERIFIER_assume(int);
void __SEA_assume(bool);
void __VERIFIER_assert(bool);
void __VERIFIER_assert_not(bool);
void __VERIFIER_assert_if(bool, bool);
void sea_printf(const char *, ...);

#define assume __SEA_assume
#define sassert(condition) __VERIFIER_assert(condition)
