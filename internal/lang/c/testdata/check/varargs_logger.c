// want: verified
// broken: pthread_mutex_lock(&mu); n++; => n++; pthread_mutex_lock(&mu);
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
static pthread_mutex_t mu = PTHREAD_MUTEX_INITIALIZER;
static int n;
__attribute__((format(printf, 1, 2))) static void say(const char *fmt, ...) {
  va_list ap;
  va_start(ap, fmt);
  flockfile(stdout);
  vprintf(fmt, ap);
  funlockfile(stdout);
  va_end(ap);
}
static void *w(void *name) {
  say("%s starts in %s\n", (char *)name, __func__);
  pthread_mutex_lock(&mu);
  n++;
  say("n is %d\n", n);
  pthread_mutex_unlock(&mu);
  return NULL;
}
int main(void) {
  pthread_t a, b;
  pthread_create(&a, NULL, w, "A");
  pthread_create(&b, NULL, w, "B");
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
