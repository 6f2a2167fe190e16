/*@ requires 0 <= n;
    decreases n;
    ensures \result == 0; */
int spin(int n) { return n == 0 ? 0 : spin(n); } // violated: variant
