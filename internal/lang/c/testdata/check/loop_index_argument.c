// want: race
#include <pthread.h>
#include <stdio.h>
void *hello(void *arg) {
  printf("thread %d\n", *(int *)arg);
  return NULL;
}
int main(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) pthread_create(&t[i], NULL, hello, &i);
  for (int i = 0; i < 2; i++) pthread_join(t[i], NULL);
}
