/*@ ghost
  /@ requires \valid(log); assigns *log; ensures *log == v; @/
  void remember(int \ghost *log, int v) { *log = v; } */

/*@ requires \valid(log) && x < 100; assigns *log; ensures *log == x && \result == x + 1; */
int next(int x) /*@ ghost (int \ghost *log) */ {
  //@ ghost remember(log, x);
  return x + 1;
}

#define COUNT_TO(n) /@ loop invariant 0 <= i <= n; loop variant n - i; @/ for (int i = 0; i < n; i++)

int main(void) {
  //@ ghost int seen;
  int y = next(4) /*@ ghost (&seen) */;
  //@ assert seen + 1 == y;
  //@ ghost COUNT_TO(3);
  /*@ ghost /@ loop invariant \true; @/ while (y); */ //! unknown variant
  return 0;
}

void reached_by_no_proof(int n) {
  //@ assert n > 0; //! violated assert
}

void never_called(void) { reached_by_no_proof(0); }
