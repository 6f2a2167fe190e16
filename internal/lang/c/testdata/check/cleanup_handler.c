// want: verified
// broken: pthread_cleanup_pop(1); => pthread_cleanup_pop(0);
#include <pthread.h>
#include <assert.h>
static pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
static int n;
static void unlock(void *p) { pthread_mutex_unlock(p); }
static void *run(void *a) {
  pthread_mutex_lock(&m);
  pthread_cleanup_push(unlock, &m);
  if (++n == 2) pthread_exit(0);
  pthread_cleanup_pop(1);
  return a;
}
int main() {
  pthread_t a, b;
  pthread_create(&a, 0, run, 0);
  pthread_create(&b, 0, run, 0);
  pthread_join(a, 0);
  pthread_join(b, 0);
  pthread_mutex_lock(&m);
  assert(n == 2);
}
