/*@ requires 0 <= n <= 100;
    ensures \result == 2 * n; */ //! violated postcondition says: the invariant of the loop on line 6 may be too weak
int weak(int n) {
  int s = 0;
  /*@ loop invariant 0 <= i <= n && 0 <= s <= 2 * i; */
  for (int i = 0; i < n; i++) s += 2;
  return s;
}

/*@ requires 0 < n && \valid_read(a + (0 .. n-1));
    ensures \forall integer k; 0 <= k < n ==> a[k] <= \result; */ //! violated postcondition says: a run does this
int skips_the_last(const int *a, int n) {
  int top = a[0];
  /*@ loop invariant 0 <= i && \forall integer k; 0 <= k < i ==> a[k] <= top; */
  for (int i = 0; i < n - 1; i++)
    if (a[i] > top) top = a[i];
  return top;
}

/*@ requires 0 <= n <= 9; */
void false_invariant(int n) {
  /*@ loop invariant 0 <= i < 2; */ //! violated invariant-step says: the invariant is false of this code
  for (int i = 0; i < n; i++);
}

/*@ assigns \nothing; ensures \result >= 0; */
int vague(void) { return 1; }

void trusts_the_body(void) {
  int one = vague();
  //@ assert one == 1; //! violated assert says: the contract of vague may be too weak
}

/*@ requires \valid(cell); assigns \nothing; */
int look(int *cell) { return *cell; } //! violated uninit

int main(void) { int blank; return look(&blank); }
