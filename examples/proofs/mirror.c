// Labels: an array is turned round in place.

/*@ predicate mirrored{Before, After}(int *a, integer n, integer from, integer to) =
      \forall integer k; from <= k < to ==> \at(a[k], After) == \at(a[n - 1 - k], Before); */

/*@ requires 0 <= n && \valid(a + (0 .. n-1));
    assigns a[0 .. n-1];
    ensures mirrored{Pre, Post}(a, n, 0, n); */
void mirror(int *a, int n) {
  /*@ loop invariant 0 <= low <= high + 1 && low + high == n - 1;
      loop invariant mirrored{Pre, Here}(a, n, 0, low) && mirrored{Pre, Here}(a, n, high + 1, n);
      loop invariant \forall integer k; low <= k <= high ==> a[k] == \at(a[k], Pre);
      loop assigns low, high, a[0 .. n-1];
      loop variant high - low; */
  for (int low = 0, high = n - 1; low < high; low++, high--) {
    int kept = a[low];
    a[low] = a[high];
    a[high] = kept;
  }
}
