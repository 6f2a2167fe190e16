/*@ axiomatic Sign {
      logic integer sign(integer n);
      axiom up: \forall integer n; n >= 0 ==> sign(n) == 1; //! says: the axiom up is assumed
      axiom down: \forall integer n; n <= 0 ==> sign(n) == -1; //! says: the axioms contradict one another
    } */

/*@ requires n > 0; ensures \result == sign(n); */
int one(int n) { return 1; }
