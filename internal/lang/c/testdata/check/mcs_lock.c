// want: verified
// broken: while (atomic_load(&me->locked)) cpu_relax(); =>
#define _GNU_SOURCE
#include <stdatomic.h>
#include <stdalign.h>
#include <stdbool.h>
#include <pthread.h>
#include <assert.h>
#include <stdio.h>
#include <err.h>
#include <sys/syscall.h>
#include <sys/param.h>
#define cpu_relax() __asm__ __volatile__("rep; nop" ::: "memory")
typedef struct mcs_node {
  alignas(64) _Atomic(struct mcs_node *) next;
  atomic_bool locked;
} mcs_node;
static mcs_node *_Atomic tail;
static atomic_uint_fast8_t rounds;
static int counter;
static_assert(ATOMIC_POINTER_LOCK_FREE == 2, "lock-free pointers");
static inline void acquire(mcs_node *me) {
  atomic_init(&me->next, NULL);
  me->locked = true;
  mcs_node *prev = atomic_exchange(&tail, me);
  if (prev) {
    prev->next = me;
    while (atomic_load(&me->locked)) cpu_relax();
  }
}
static inline void release(mcs_node *me) {
  if (!me->next) {
    if (atomic_compare_exchange_strong(&tail, &(mcs_node *){me}, NULL)) return;
    while (!me->next) cpu_relax();
  }
  me->next->locked = false;
}
static void *work(void *arg __attribute__((unused))) {
  mcs_node n;
  acquire(&n);
  counter = MAX(counter, 0) + 1;
  release(&n);
  rounds++;
  return NULL;
}
int main(void) {
  pthread_t t[2];
  for (size_t i = 0; i < 2; i++)
    if (pthread_create(t + i, NULL, work, NULL)) errx(1, "pthread_create %zu", i);
  for (size_t i = 0; i < 2; i++) pthread_join(t[i], NULL);
  assert(counter == 2 && rounds == 2);
}
