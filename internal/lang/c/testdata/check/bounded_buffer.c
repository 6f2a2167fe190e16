// want: verified
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#define SIZE 2
#define ITEMS 3
typedef struct {
  int data[SIZE], in, out, count;
  pthread_mutex_t lock;
  pthread_cond_t not_full, not_empty;
} buffer_t;
void *producer(void *arg) {
  buffer_t *b = arg;
  for (int i = 1; i <= ITEMS; i++) {
    pthread_mutex_lock(&b->lock);
    while (b->count == SIZE) pthread_cond_wait(&b->not_full, &b->lock);
    b->data[b->in] = i;
    b->in = (b->in + 1) % SIZE;
    b->count++;
    printf("produced %d\n", i);
    pthread_cond_signal(&b->not_empty);
    pthread_mutex_unlock(&b->lock);
    usleep(100);
  }
  pthread_exit(NULL);
}
void *consumer(void *arg) {
  buffer_t *b = arg;
  long sum = 0;
  for (int i = 0; i < ITEMS; i++) {
    pthread_mutex_lock(&b->lock);
    while (b->count == 0) pthread_cond_wait(&b->not_empty, &b->lock);
    sum += b->data[b->out];
    b->out = (b->out + 1) % SIZE;
    b->count--;
    pthread_cond_signal(&b->not_full);
    pthread_mutex_unlock(&b->lock);
  }
  return (void *)sum;
}
int main(int argc, char *argv[]) {
  buffer_t *b = calloc(1, sizeof *b);
  pthread_mutex_init(&b->lock, NULL);
  pthread_cond_init(&b->not_full, NULL);
  pthread_cond_init(&b->not_empty, NULL);
  pthread_t p, c;
  if (pthread_create(&p, NULL, producer, b) != 0 || pthread_create(&c, NULL, consumer, b) != 0) {
    fprintf(stderr, "%s: cannot start\n", argv[0]);
    exit(EXIT_FAILURE);
  }
  void *sum;
  pthread_join(p, NULL);
  pthread_join(c, &sum);
  assert((long)sum == 6);
  pthread_cond_destroy(&b->not_full);
  pthread_mutex_destroy(&b->lock);
  free(b);
}
