// A recursive function of the logic, and a lemma that takes induction.

/*@ logic integer negatives(int *a, integer n) = n <= 0 ? 0 : negatives(a, n - 1) + (a[n - 1] < 0 ? 1 : 0);

    lemma few: \forall int *a, integer n; 0 <= n ==> 0 <= negatives(a, n) <= n; */

/*@ requires 0 <= n && \valid_read(a + (0 .. n-1));
    assigns \nothing;
    ensures \result == negatives(a, n); */
int tally(const int *a, int n) {
  int found = 0;
  /*@ loop invariant 0 <= i <= n;
      loop invariant found == negatives(a, i);
      loop assigns i, found;
      loop variant n - i; */
  for (int i = 0; i < n; i++)
    if (a[i] < 0) found++;
  return found;
}
