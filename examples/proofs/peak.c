// Predicates: the first of the largest elements.
#include <stddef.h>

/*@ predicate at_most(int *a, integer n, integer limit) = \forall integer k; 0 <= k < n ==> a[k] <= limit; */

/*@ requires 0 < n && \valid_read(a + (0 .. n-1));
    assigns \nothing;
    ensures inside:  \result < n;
    ensures largest: at_most(a, n, a[\result]);
    ensures first:   at_most(a, \result, a[\result] - 1); */
size_t peak(const int *a, size_t n) {
  size_t best = 0;
  /*@ loop invariant best < i <= n;
      loop invariant at_most(a, i, a[best]);
      loop invariant at_most(a, best, a[best] - 1);
      loop assigns i, best;
      loop variant n - i; */
  for (size_t i = 1; i < n; i++)
    if (a[i] > a[best]) best = i;
  return best;
}
