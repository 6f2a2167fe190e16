// Products: the whole part of a square root, from the sums of odd numbers.

/*@ requires 0 <= n <= 1000000;
    assigns \nothing;
    ensures 0 <= \result && \result * \result <= n < (\result + 1) * (\result + 1); */
int root(int n) {
  int r = 0, next = 1;
  /*@ loop invariant 0 <= r <= n && r * r <= n && next == (r + 1) * (r + 1);
      loop assigns r, next;
      loop variant n - r; */
  while (next <= n) {
    r++;
    next += 2 * r + 1;
  }
  return r;
}
