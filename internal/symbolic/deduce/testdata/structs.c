struct pair { int first, rest[2]; };
extern int table[];
const int limits[3] = {4, 5, 6};

/*@ assigns \nothing; ensures \result.first == p.first && \result.rest[1] == 2; */
struct pair changed(struct pair p) {
  struct pair r = p;
  p.first = 0;
  r.rest[1] = 2;
  return r;
}

/*@ predicate alike(struct pair a, struct pair b) = a.first == b.first; */

/*@ requires \valid(p) && \valid(q) && \separated(p, q);
    assigns *p;
    ensures *p == \old(*q) && alike(*p, *q); */
void assign(struct pair *p, struct pair *q) { *p = *q; }

/*@ requires \valid(p); assigns \nothing; ensures \result == p->first; */
int round_trip(struct pair *p) { return changed(*p).first; }

/*@ requires 0 <= i < 3; ensures \result \in (4 .. 6); */
int limit(int i) { return limits[i]; }

/*@ requires \valid(table + (0 .. 9));
    ensures \false; */ //! violated postcondition
void an_extern_array_has_any_length(void) { table[9] = 0; }

/*@ ensures \let c = \result; c == 'e'; */
char second(void) { return "hello"[1]; }

/*@ ensures \true; */
void writes_a_constant(void) { *(int *)limits = 0; } //! violated memory

#include <string.h>

/*@ requires \valid(d + (0 .. 3)) && \valid(s + (0 .. 3)) && \separated(d + (0 .. 3), s + (0 .. 3));
    assigns d[0 .. 3];
    ensures d[2] == s[2]; */
void copies_bytes(int *d, int *s) { memcpy(d, s, 4 * sizeof *d); }
