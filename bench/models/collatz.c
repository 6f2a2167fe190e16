// Every start up to N reaches 1. Runs on different inputs share almost no state, so the search divides well.
#include <assert.h>
#ifndef N
#define N 100000
#endif
unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  unsigned start = __VERIFIER_nondet_uint();
  assume(1 <= start && start <= N);
  long n = start;
  int rounds = 0;
  while (n != 1) {
    n = n % 2 ? 3 * n + 1 : n / 2;
    rounds++;
  }
  assert(rounds < 400 && start > 0);
}
