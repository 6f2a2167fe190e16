// Types that share bytes: by a union, a cast, signedness or characters. Others are apart, as C has it.
#include <string.h>

union word { int whole; short half[2]; };

/*@ requires \valid(p) && p == q;
    ensures p->whole == 1; */ //! violated postcondition
void through_a_union(union word *p, union word *q) { p->whole = 1; q->half[1] = 5; }

/*@ requires \valid(p);
    ensures p->whole == 0x50001; */
void bytes_are_exact(union word *p) { p->whole = 1; p->half[1] = 5; }

/*@ requires \valid(p) && \valid(q);
    ensures *p == 1; */ //! violated postcondition
void signedness(int *p, unsigned *q) { *p = 1; *q = 2; }

/*@ requires \valid(p) && \valid(q);
    ensures *p == 1; */
void unrelated(int *p, _Bool *q) { *p = 1; *q = 0; }

/*@ requires \valid(p) && \valid(q);
    ensures *p == 1; */ //! violated postcondition
void cast_by_a_caller(long *p, int *q) { *p = 1; *q = 2; }

/*@ requires \valid(p); */
void caller(long *p) { void *v = p; cast_by_a_caller(p, v); }

/*@ requires \valid(p) && *p == 7;
    ensures *p == 7; */ //! violated postcondition
void one_byte(int *p) { memset(p, 0, 1); }

struct header { _Bool flag; int size; short kind; };

/*@ requires \valid(h) && h->kind == 1;
    ensures h->kind == 1; */ //! violated postcondition
void past_a_member(struct header *h) { memset(&h->size, 0, 8); }

int hidden; //! says: no pointer is taken to reach hidden

/*@ requires \valid(p); ensures hidden == 0; */
void beside_a_global(int *p) { hidden = 0; *p = 1; }

void elsewhere(int *p);

void passes_its_local(void) {
  int x = 0;
  elsewhere(&x);
  //@ assert x == 0; //! unknown assert
}
