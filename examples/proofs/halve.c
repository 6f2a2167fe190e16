// An inductive predicate, and a recursion that ends.

/*@ inductive halves(integer n, integer times) {
      case none: halves(1, 0);
      case more: \forall integer n, t; n > 1 ==> halves(n / 2, t) ==> halves(n, t + 1);
    } */

/*@ requires n >= 1;
    terminates \true;
    decreases n;
    assigns \nothing;
    ensures halves(n, \result) && \result < n; */
int logarithm(int n) {
  if (n == 1) return 0;
  return logarithm(n / 2) + 1;
}
