// Each marked obligation would pass if a proof forgot too little.
#include <stdlib.h>
int g, *shared;
struct pair { int a, b; };

/*@ requires \valid(p) && g == 0;
    ensures g == 0; */ // violated: postcondition
void may_point_to_a_global(int *p) { *p = 1; }
void take_address(void) { shared = &g; }

/*@ requires \valid(s) && \valid(p) && s->b == 0;
    ensures s->b == 0; */ // violated: postcondition
void may_point_to_a_member(struct pair *s, int *p) { *p = 1; }

/*@ requires \valid(p) && \valid(c) && *p == 0;
    ensures *p == 0; */ // violated: postcondition
void characters_alias(int *p, char *c) { *c = 1; }

/*@ requires \valid(p) && \valid(q) && *q == 0 && (p + 1 <= q || q + 1 <= p);
    ensures *q == 0; */ // violated: postcondition
void loop_moves_its_pointer(int *p, int *q, int n) {
  int *r = p;
  /*@ loop invariant \valid(r); */
  for (; n > 0; n--) { *r = 1; r = q; }
}

/*@ requires \valid(p); */
void unframed(int *p) { *p = 1; }

/*@ ensures \result == 0; */ // violated: postcondition
int callee_writes_a_local(void) { int x = 0; unframed(&x); return x; }

/*@ requires \valid(p); assigns *p; */
void framed(int *p) { *p = 1; }

/*@ ensures \result == 0; */ // violated: postcondition
int callee_writes_in_a_loop(int n) {
  int x = 0;
  /*@ loop invariant \true; */
  while (n > 0) { framed(&x); n--; }
  return x;
}

/*@ requires \valid(p); assigns *p; */
void release(int *p) {
  free(p); // violated: memory
}

/*@ requires 0 <= n;
    ensures \result == n; */ // violated: postcondition
int recursion_shares_no_local(int n) { return n == 0 ? 0 : recursion_shares_no_local(n - 1); }

/*@ ensures \result == 0; */ // violated: postcondition
int counts_its_calls(void) { static int calls; return calls++ & 1; } // violated: overflow
