// want: deadlock
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#define N 3
sem_t forks[N];
void *philosopher(void *arg) {
  int id = (intptr_t)arg;
  sem_wait(&forks[id]);
  sem_wait(&forks[(id + 1) % N]);
  sem_post(&forks[id]);
  sem_post(&forks[(id + 1) % N]);
}
int main() {
  pthread_t t[N];
  for (int i = 0; i < N; i++) sem_init(&forks[i], 0, 1);
  for (intptr_t i = 0; i < N; i++) pthread_create(&t[i], NULL, philosopher, (void *)i);
  for (int i = 0; i < N; i++) pthread_join(t[i], NULL);
}
