// want: verified
// broken: int first = MIN2(l, r), second = l + r - first; => int first = l, second = r;
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <time.h>
#include <pthread.h>
#include <semaphore.h>
#define N 3
#define MIN2(a, b)                \
  ({                              \
    typeof(a) _a = (a), _b = (b); \
    _a < _b ? _a : _b;            \
  })
sem_t forks[N];
const char *names[] = {"Kant", "Hume", "Marx"};
void *philosopher(void *num) {
  int l = *(int *)num, r = (l + 1) % N;
  int first = MIN2(l, r), second = l + r - first;
  int nap = 1 + rand() % 3;
  printf("%s thinks for %d s\n", names[l], nap);
  fflush(stdout);
  sleep(nap);
  sem_wait(&forks[first]);
  sem_wait(&forks[second]);
  usleep(1000 * (rand() % 50));
  sem_post(&forks[second]);
  sem_post(&forks[first]);
  pthread_exit(NULL);
}
int main(int argc, char const *argv[]) {
  pthread_t t[N];
  int id[N];
  srand((unsigned)time(NULL));
  setbuf(stdout, NULL);
  for (int i = 0; i < N; i++) sem_init(&forks[i], 0, 1);
  for (int i = 0; i < N; i++) {
    id[i] = i;
    if (pthread_create(&t[i], NULL, philosopher, &id[i]) != 0) {
      perror("pthread_create");
      exit(EXIT_FAILURE);
    }
  }
  for (int i = 0; i < N; i++) pthread_join(t[i], NULL);
  return 0;
}
