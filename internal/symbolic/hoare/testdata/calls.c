/*@ requires 0 < b;
    ensures \result == 100 / b; */
int share(int b) { return 100 / b; }

/*@ requires 0 <= n; */
int split(int n) { return share(n); } // violated: precondition

/*@ ensures \result >= 0; */
int opaque(void) { return 1; }

/*@ ensures \result == 1; */ // violated: postcondition
int only_the_contract(void) { return opaque(); }
