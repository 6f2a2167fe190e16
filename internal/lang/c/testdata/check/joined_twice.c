// want: misuse
#include <pthread.h>
void *idle(void *arg) { return arg; }
int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, idle, NULL);
  pthread_detach(t);
  pthread_join(t, NULL);
}
