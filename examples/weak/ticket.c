// A ticket lock in which every operation is seq_cst. Most of them need not be.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int next, serving;
int total;

void *work(void *unused) {
  int ticket = atomic_fetch_add(&next, 1);
  while (atomic_load(&serving) != ticket) {}
  total++;
  atomic_store(&serving, ticket + 1);
  return 0;
}

int main(void) {
  pthread_t threads[3];
  for (int i = 0; i < 3; i++) pthread_create(&threads[i], 0, work, 0);
  for (int i = 0; i < 3; i++) pthread_join(threads[i], 0);
  assert(total == 3);
}
