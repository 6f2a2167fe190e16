// want: verified
#include <assert.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <threads.h>
struct { atomic_uint next, serving; } lock;
_Atomic int entered;
int counter, legacy;
int work(void *arg) {
  unsigned ticket = atomic_fetch_add(&lock.next, 1);
  while (atomic_load(&lock.serving) != ticket) thrd_yield();
  counter++;
  lock.serving++;
  int seen = entered;
  while (!atomic_compare_exchange_weak(&entered, &seen, seen + 1)) {}
  __sync_fetch_and_add(&legacy, 2);
  return 5;
}
int main(void) {
  thrd_t a, b;
  int result;
  thrd_create(&a, work, NULL);
  thrd_create(&b, work, NULL);
  thrd_join(a, &result);
  thrd_join(b, NULL);
  assert(counter == 2 && entered == 2 && legacy == 4 && result == 5);
}
