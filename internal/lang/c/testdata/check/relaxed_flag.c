// want: race
#include <assert.h>
#include <pthread.h>
int data, ready;
void *publish(void *arg) {
  data = 1;
  __atomic_store_n(&ready, 1, __ATOMIC_RELAXED);
  return 0;
}
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, publish, 0);
  if (__atomic_load_n(&ready, __ATOMIC_RELAXED)) assert(data == 1);
  pthread_join(t, 0);
}
