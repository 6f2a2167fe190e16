/*@ requires \valid(p) && \valid(q);
    assigns *p, *q;
    ensures *p == \old(*q) && *q == \old(*p); */
void swap(int *p, int *q) { int t = *p; *p = *q; *q = t; }

int main(void) {
  int a[3] = {1, 2, 3}, x = 4;
  swap(&a[0], &x);
  //@ assert a[0] == 4 && a[1] == 2 && x == 1;
  swap(&a[1], &a[2] + 1); // violated: precondition
}
