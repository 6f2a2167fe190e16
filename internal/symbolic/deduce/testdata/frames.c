// assigns and loop assigns are proved, and only then relied on.
int g;
struct pair { int a, b; };

/*@ requires \valid(a + (0 .. 9)); */
void too_narrow(int *a) {
  /*@ loop invariant 0 <= i <= 10;
      loop assigns i, a[0 .. 8]; */ //! violated invariant-step
  for (int i = 0; i < 10; i++) a[i] = 0;
}

/*@ requires \valid(a + (0 .. 9)) && a[9] == 1; ensures \result == 1; */
int grows(int *a) {
  /*@ loop invariant 0 <= i <= 9;
      loop assigns i, a[0 .. i-1]; */
  for (int i = 0; i < 9; i++) a[i] = 0;
  return a[9];
}

/*@ requires \valid(a + (0 .. 9)); */
void forgets_earlier_rounds(int *a) {
  /*@ loop invariant 0 <= i <= 10;
      loop assigns i, a[i-1 .. i]; */ //! violated invariant-step
  for (int i = 0; i < 10; i++) a[i] = 0;
}

/*@ requires \valid(a + (0 .. 9)); */
void inner_loop(int *a) {
  /*@ loop invariant 0 <= i <= 2;
      loop assigns i, a[0]; */ //! violated invariant-step
  for (int i = 0; i < 2; i++)
    /*@ loop invariant 0 <= j <= 10;
        loop assigns j, a[0 .. 9]; */
    for (int j = 0; j < 10; j++) a[j] = 0;
}

void leaves_the_loop(int n) {
  /*@ loop invariant 0 <= i; loop assigns i; */
  for (int i = 0; i < n; i++)
    if (i == 3) { g = 1; break; }
}

/*@ requires \valid(p + (0 .. 3)); assigns p[0 .. 3].a; */
void column(struct pair *p) {
  p[2].a = 0;
  p[2].b = 0; //! violated postcondition
}

/*@ requires \valid(p + (0 .. 3)); assigns p[0 .. 3].a; */
void other_column(struct pair *p);

/*@ requires \valid(p + (0 .. 3));
    ensures p[1].b == \old(p[1].b);
    ensures p[1].a == \old(p[1].a); */ //! violated postcondition
void after_the_column(struct pair *p) { other_column(p); }

/*@ requires p == \null || \valid(p);
    assigns *p;
    behavior none: assumes p == \null; assigns \nothing;
    behavior some: assumes p != \null; ensures *p == 0; */
void clear(int *p) { if (p) *p = 0; }

/*@ assigns \nothing; */
void clears_nothing(void) { clear(0); }

/*@ requires \valid(p);
    behavior quiet: assumes !loud; assigns \nothing; */
void only_if_loud(int *p, int loud) {
  if (loud >= 0) *p = 0; //! violated postcondition
}
