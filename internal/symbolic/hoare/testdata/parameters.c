/*@ requires 0 <= n < 100;
    ensures \result == n + 1; */
int next(int n) { n = n + 1; return n; }

/*@ ensures \result >= 0; */
int absolute(int x) { return x < 0 ? -x : x; } // violated: overflow
