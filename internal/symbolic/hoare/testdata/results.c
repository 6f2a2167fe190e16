// A contract that speaks of pointers must not make its caller's proof vacuous.
#include <stdlib.h>

/*@ requires \valid(p); assigns \nothing; ensures \result == p + 1; */
int *next(int *p) { return p + 1; }

/*@ ensures \false; */ // violated: postcondition
void offset(void) { int a[3]; next(a); }

/*@ requires \valid(pp); assigns *pp; ensures *pp == q; */
void set(int **pp, int *q) { *pp = q; }

/*@ ensures \result == 1; */
int through(void) { int x = 0, *p = 0; set(&p, &x); *p = 1; return x; }

/*@ ensures \valid(\result); */ // violated: postcondition
int *local(void) { int x = 0; return &x; }

/*@ assigns \nothing; ensures \valid(\result) && *\result == 5; */
int *make(void) { int *p = malloc(sizeof *p); *p = 5; return p; }

/*@ ensures \result == 5; */
int use(void) { int *p = make(), v = *p;
  free(p); // unknown: memory
  return v; }
