/*@ requires 0 <= n <= 100 && \valid(a + (0 .. n-1));
    ensures 0 <= \result <= n;
    ensures \result < n ==> a[\result] == 0; */
int find(const int *a, int n) {
  int i = 0;
  /*@ loop invariant 0 <= i <= n; loop variant n - i; */
  while (1) {
    if (i == n || a[i] == 0) break;
    if (a[i++] > 0) continue;
  }
  return i;
}

/*@ requires 0 < n; ensures \result == n; */
int count(int n) {
  int i = 0;
  /*@ loop invariant i < n; */
  do i++; while (i < n);
  return i;
}
