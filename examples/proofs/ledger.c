// \sum, and a ghost variable that counts what the code does not.

/*@ requires 0 <= n <= 1000 && \valid_read(amounts + (0 .. n-1));
    assigns \nothing;
    ensures \result == \sum(0, n - 1, \lambda integer k; amounts[k]); */
int balance(const short *amounts, int n) {
  int total = 0;
  //@ ghost int entries = 0;
  /*@ loop invariant entries + left == n && 0 <= left <= n;
      loop invariant amounts == \at(amounts, Pre) + entries;
      loop invariant total == \sum(0, entries - 1, \lambda integer k; \at(amounts, Pre)[k]);
      loop invariant -32768 * entries <= total <= 32767 * entries;
      loop assigns left, amounts, total, entries;
      loop variant left; */
  for (int left = n; left > 0; left--) {
    total += *amounts++;
    //@ ghost entries++;
  }
  return total;
}
