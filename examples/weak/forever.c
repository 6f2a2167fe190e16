// Two threads take a spin lock for ever. The proof covers runs of any length.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_flag lock = ATOMIC_FLAG_INIT;
int inside;

void *work(void *unused) {
  for (;;) {
    while (atomic_flag_test_and_set_explicit(&lock, memory_order_acquire)) {}
    inside++;
    assert(inside == 1);
    inside--;
    atomic_flag_clear_explicit(&lock, memory_order_release);
  }
}

int main(void) {
  pthread_t other;
  pthread_create(&other, 0, work, 0);
  work(0);
}
