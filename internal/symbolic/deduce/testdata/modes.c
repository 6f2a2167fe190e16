#include <stdlib.h>

void checks(int x) {
  //@ check x > 0; //! violated assert
  //@ assert x > 0; //! violated assert
  //@ assert x >= 0; //! says: proved only by assuming the assert obligation of line 5
  //@ admit x > 9; //! says: this is admitted
  //@ assert x > 5;
}

/*@ behavior small: assumes n < 5;
    behavior large: assumes n > 3;
    complete behaviors;
    disjoint behaviors; */ //! violated postcondition
void overlapping(int n) {
  //@ for small: assert n < 5;
}

/*@ exits \exit_status == 2 && n < 0; ensures n >= 0; */
void guard(int n) { if (n < 0) exit(2); }

/*@ requires n >= 0; exits \false; */
void never_exits(int n) { guard(n); }

/*@ exits \false; */ //! violated postcondition
void may_exit(int n) { guard(n); }

/*@ terminates n >= 0; */
void waits(int n) { if (n < 0) for (;;); }

/*@ terminates \true; */
void promises_too_much(int n) { waits(n); } //! violated variant

/*@ terminates \true; */
void has_no_variant(unsigned n) {
  //@ loop invariant \true;
  while (n > 0) n--; //! unknown variant
}

/*@ requires \valid(p); assigns *p; ensures \initialized(p); */
void sets(int *p) { *p = 0; }

/*@ requires \valid(p); assigns *p;
    ensures \initialized(p); */ //! violated postcondition
void sets_sometimes(int *p, int n) { if (n) *p = 0; }

void spins(void) {
  for (;;);
  //@ assert \false; //! says: \false (no run comes here)
}
