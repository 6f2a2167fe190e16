// want: verified
#include <assert.h>
#include <pthread.h>
pthread_barrier_t barrier;
pthread_rwlock_t rw = PTHREAD_RWLOCK_INITIALIZER;
pthread_once_t once = PTHREAD_ONCE_INIT;
int cell[2], inits, serial;
static __thread int mine = 7;
void init(void) { inits++; }
void *work(void *arg) {
  int id = *(int *)arg;
  pthread_once(&once, init);
  cell[id] = mine++;
  if (pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD) {
    pthread_rwlock_wrlock(&rw);
    serial++;
    pthread_rwlock_unlock(&rw);
  }
  pthread_rwlock_rdlock(&rw);
  assert(cell[1 - id] == 7 && serial <= 1 && inits == 1);
  pthread_rwlock_unlock(&rw);
  return 0;
}
int main(void) {
  pthread_t t[2];
  int ids[] = {0, 1};
  pthread_barrier_init(&barrier, NULL, 2);
  for (int i = 0; i < 2; i++) pthread_create(t + i, NULL, work, ids + i);
  for (int i = 0; i < 2; i++) pthread_join(t[i], NULL);
  assert(serial == 1);
}
