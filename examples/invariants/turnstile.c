// Any number of threads pass through, and at most one is inside at a time.
#include <assert.h>
#include <pthread.h>

pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
int inside;

void *visit(void *unused) {
  pthread_mutex_lock(&gate);
  inside++;
  assert(inside == 1);
  inside--;
  pthread_mutex_unlock(&gate);
  return 0;
}

int main(void) {
  pthread_t t;
  while (1) pthread_create(&t, 0, visit, 0);
}
