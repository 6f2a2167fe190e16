/*@ logic integer triangle(integer n) = n <= 0 ? 0 : triangle(n - 1) + n;

    lemma closed: \forall integer n; n >= 0 ==> 2 * triangle(n) == n * (n + 1);
    lemma wrong: \forall integer n; n > 2 ==> n > 3; //! violated lemma says: {n 3

    logic integer endless(integer n) = endless(n) + 1; //! unknown supported

    logic integer steps(integer n) = n == 0 ? 0 : steps(n - 1) + 1; //! says: defined only where it does not
    check lemma two: steps(2) == 2;

    inductive even(integer n) {
      case zero: even(0);
      case next: \forall integer n; n >= 0 && even(n) ==> even(n + 2);
    }
    check lemma four: even(4) && !even(1);

    inductive reaches(integer a, integer b) {
      case step: \forall integer a; reaches(a, a + 3);
      case both: \forall integer a, b, c; reaches(a, b) && reaches(b, c) ==> reaches(a, c);
    }
    check lemma upward: \forall integer a, b; reaches(a, b) ==> a < b;
*/
