// Jumps, orders of evaluation and arithmetic.
int g;

/*@ ensures \result == (n == 1 ? 3 : n == 2 ? 2 : 0); */
int falls_through(int n) {
  int r = 0;
  switch (n) {
  case 1: r++;
  case 2: { int two = 2; r += two; } break;
  default: goto end;
  }
end:
  return r;
}

int jumps_back(int n) {
  //@ assert \true;
again: //! unknown supported
  if (n > 0) { n--; goto again; }
  return n;
}

/*@ assigns g; ensures g == 1 && \result == 0; */
int set(void) { g = 1; return 0; }

/*@ ensures \true; */
int either_order(void) { return set() | g; } //! unknown supported

/*@ requires \valid(p) && \valid(q); */
unsigned twice(unsigned *p, unsigned *q) { return (*p)++ + (*q)++; } //! violated unsequenced

/*@ ensures \result == x << 1; */ //! violated postcondition
unsigned wraps(unsigned x) { return x << 1; }

/*@ ensures \result == x % 16 && (x >> 4) * 16 + \result == x; */
unsigned low_bits(unsigned x) { return x & 15; }

/*@ ensures \result <= a && \result <= b; */
unsigned both(unsigned a, unsigned b) { return a & b; }

/*@ requires b != 0; ensures \result == a / b; */
int quotient(int a, int b) { return a / b; } //! violated overflow

/*@ ensures \result == -1; */
int truncates(void) { return -7 / 2 + -7 % 2 + 3; }

/*@ ensures \true; */
int unset(int n) { int r; if (n) r = 1; return r; } //! violated uninit

/*@ ensures \result > 0; */ //! unknown postcondition
int rounds(double d) { return d * d + 1 > 0; }

void stale_label(int n) {
  if (n) { Inner: n = 0; }
  //@ assert \at(n, Inner) != 0; //! unknown supported
}

/*@ requires \valid(p); assigns *p;
    ensures x < 2147483647; */ //! violated postcondition
void a_store_assumes_nothing_elsewhere(int *p, int x) { if (x < 2147483647) *p = x + 1; }

/*@ requires 0 <= n && \valid(a + (0 .. n-1));
    ensures \forall integer k; 0 <= k < n ==> a[k] == 0; */
void walks_a_pointer(int *a, int n) {
  /*@ loop invariant a <= p <= a + n && \forall integer k; 0 <= k < p - a ==> a[k] == 0;
      loop variant a + n - p; */
  for (int *p = a; p != a + n; p++) *p = 0;
}

/*@ predicate below(integer a, integer b) = 0 <= b < a; */
void own_order(int n) {
  /*@ loop invariant \true; loop variant n for below; */ //! says: below is assumed to have no endless chain
  while (n > 0) n--;
}
