#include <pthread.h>
#include <stdlib.h>
#include <string.h>
struct node { int value; struct node *next; };
struct queue { pthread_mutex_t lock; struct node *head; char name[8]; } q;

void *append(void *unused) {
  struct node *n = malloc(sizeof *n);
  n->value = 2; // shows: n->value = 2
  n->next = NULL;
  pthread_mutex_lock(&q.lock); // shows: locks q.lock
  q.head->next = n; // shows: data race on q.head->next
  pthread_mutex_unlock(&q.lock);
  return NULL;
}

int main(void) {
  strcpy(q.name, "jobs"); // shows: q.name = "jobs"
  q.head = calloc(1, sizeof *q.head); // shows: q.head = node#
  pthread_t t;
  pthread_create(&t, NULL, append, NULL);
  int alone = !q.head->next;
  pthread_join(t, NULL);
  return alone;
}
