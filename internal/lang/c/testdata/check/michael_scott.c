// want: verified
// broken: CAS(&t.p->next, n, ((ptr_t){node, n.tag + 1})) => (t.p->next = (ptr_t){node, 1}, 1)
#include <stdatomic.h>
#include <stdlib.h>
#include <stdint.h>
#include <threads.h>
#include <assert.h>
typedef struct node node_t;
typedef struct {
  node_t *p;
  uintptr_t tag;
} ptr_t;
struct node {
  int v;
  _Atomic ptr_t next;
};
_Atomic(ptr_t) head, tail;
#define CAS(a, e, d) atomic_compare_exchange_strong(a, &e, d)
void enq(int v) {
  node_t *node = malloc(sizeof(node_t));
  node->v = v;
  atomic_init(&node->next, ((ptr_t){0}));
  for (;;) {
    ptr_t t = tail, n = atomic_load(&t.p->next);
    if (!n.p) {
      if (CAS(&t.p->next, n, ((ptr_t){node, n.tag + 1}))) {
        CAS(&tail, t, ((ptr_t){node, t.tag + 1}));
        return;
      }
    } else
      CAS(&tail, t, ((ptr_t){n.p, t.tag + 1}));
  }
}
int deq(void) {
  for (;;) {
    ptr_t h = head, n = h.p->next;
    if (!n.p) return -1;
    int v = n.p->v;
    if (CAS(&head, h, ((ptr_t){n.p, h.tag + 1}))) return v;
  }
}
int w(void *a) {
  enq((intptr_t)a);
  return 0;
}
int main(void) {
  node_t *d = calloc(1, sizeof *d);
  head = tail = (ptr_t){d, 0};
  thrd_t t;
  thrd_create(&t, w, (void *)1);
  enq(2);
  thrd_join(t, NULL);
  int a = deq(), b = deq();
  assert(a + b == 3);
}
