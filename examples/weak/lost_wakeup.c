// The waiter resets its flag and then says that it waits. Both stores are relaxed,
// so the reset can take effect after the answer, and the waiter spins for ever.
#include <pthread.h>
#include <stdatomic.h>

atomic_int answered, waiting;

void *answer(void *unused) {
  while (!atomic_load_explicit(&waiting, memory_order_relaxed)) {}
  atomic_store_explicit(&answered, 1, memory_order_relaxed);
  return 0;
}

int main(void) {
  pthread_t other;
  pthread_create(&other, 0, answer, 0);
  atomic_store_explicit(&answered, 0, memory_order_relaxed);
  atomic_store_explicit(&waiting, 1, memory_order_relaxed);
  while (!atomic_load_explicit(&answered, memory_order_relaxed)) {}
  pthread_join(other, 0);
}
