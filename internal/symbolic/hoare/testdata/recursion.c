/*@ requires 0 <= n <= 1000;
    decreases n;
    ensures \result == 2 * n; */
int twice(int n) { // says: total
  if (n == 0) return 0;
  int rest = twice(n - 1);
  //@ assert rest == 2 * n - 2;
  return rest + 2;
}
