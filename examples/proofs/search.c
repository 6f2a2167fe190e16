// Binary search: correct, free of overflow and bad accesses, and terminating.

/*@ requires 0 <= n && \valid(a + (0 .. n-1));
    requires \forall integer i, j; 0 <= i <= j < n ==> a[i] <= a[j];
    assigns \nothing;
    ensures -1 <= \result < n;
    ensures \result >= 0 ==> a[\result] == key;
    ensures \result == -1 ==> \forall integer k; 0 <= k < n ==> a[k] != key; */
int search(const int *a, int n, int key) {
  int low = 0, high = n - 1;
  /*@ loop invariant 0 <= low && high < n;
      loop invariant \forall integer k; 0 <= k < n && a[k] == key ==> low <= k <= high;
      loop variant high - low; */
  while (low <= high) {
    int middle = low + (high - low) / 2;
    if (a[middle] == key) return middle;
    if (a[middle] < key) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}
