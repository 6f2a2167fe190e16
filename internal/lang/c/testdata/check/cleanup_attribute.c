// want: verified
// broken: LOCKED(&m); =>
#include <pthread.h>
#include <assert.h>
static inline void drop(pthread_mutex_t **m) { pthread_mutex_unlock(*m); }
#define LOCKED(m) __attribute__((cleanup(drop))) pthread_mutex_t *guard_ = (pthread_mutex_lock(m), m)
pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
int n;
int next(void) {
  LOCKED(&m);
  return ++n;
}
void *run(void *a) { return (void *)(long)next(); }
int main() {
  pthread_t a;
  void *r;
  pthread_create(&a, 0, run, 0);
  int x = next();
  pthread_join(a, &r);
  assert(x + (long)r == 3);
}
