// A driver's loop over a list of requests, after the example with which SLAM and BLAST are taught.
// The lock is given up only in a round that serves a request, and then the loop goes round again.
// There is no main: check it with --entry serve, which covers every list.
#include <assert.h>

struct request {
  struct request *next;
  unsigned ticket;
};

int held;

void lock(void) {
  assert(!held);
  held = 1;
}

void unlock(void) {
  assert(held);
  held = 0;
}

void serve(struct request *q, unsigned served) {
  unsigned before;
  if (!q) return;
  do {
    lock();
    before = served;
    q = q->next;
    if (q) {
      q->ticket = served;
      unlock();
      served++;
    }
  } while (served != before);
  unlock();
}
