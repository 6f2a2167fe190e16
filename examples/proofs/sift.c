// Two indices that meet: the negative elements go to the front.

/*@ requires \valid(p) && \valid(q);
    assigns *p, *q;
    ensures *p == \old(*q) && *q == \old(*p); */
static void exchange(int *p, int *q) {
  int kept = *p;
  *p = *q;
  *q = kept;
}

/*@ requires 0 <= n && \valid(a + (0 .. n-1));
    assigns a[0 .. n-1];
    ensures 0 <= \result <= n;
    ensures \forall integer k; 0 <= k < n ==> (a[k] < 0 <==> k < \result); */
int sift(int *a, int n) {
  int low = 0, high = n;
  /*@ loop invariant 0 <= low <= high <= n;
      loop invariant \forall integer k; 0 <= k < low ==> a[k] < 0;
      loop invariant \forall integer k; high <= k < n ==> a[k] >= 0;
      loop assigns low, high, a[0 .. n-1];
      loop variant high - low; */
  while (low < high) {
    if (a[low] < 0) low++;
    else exchange(&a[low], &a[--high]);
  }
  return low;
}
