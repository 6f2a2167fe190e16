/*@ requires 0 <= n <= 1000;
    ensures \result == 3 * n; */
int triple(int n) { // says: loop triple
  int s = 0;
  while (n > 0) { s += 3; n--; }
  return s;
}

/*@ requires 0 <= n && \valid(a + (0 .. n-1)); */
void clear(int *a, int n) { for (int i = 0; i < n; i++) a[i] = 0; }
