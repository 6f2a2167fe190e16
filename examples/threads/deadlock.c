// Two transfers take the same two locks in opposite orders.
#include <pthread.h>

pthread_mutex_t savings = PTHREAD_MUTEX_INITIALIZER;
pthread_mutex_t current = PTHREAD_MUTEX_INITIALIZER;

void *save(void *unused) {
  pthread_mutex_lock(&current);
  pthread_mutex_lock(&savings);
  pthread_mutex_unlock(&savings);
  pthread_mutex_unlock(&current);
  return NULL;
}

void *spend(void *unused) {
  pthread_mutex_lock(&savings);
  pthread_mutex_lock(&current);
  pthread_mutex_unlock(&current);
  pthread_mutex_unlock(&savings);
  return NULL;
}

int main(void) {
  pthread_t a, b;
  pthread_create(&a, NULL, save, NULL);
  pthread_create(&b, NULL, spend, NULL);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
  return 0;
}
