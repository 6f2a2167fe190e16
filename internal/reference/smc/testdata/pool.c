#include <pthread.h>
#include <stdlib.h>
struct worker { int id; long served; };
struct pair { int a, b; };
struct { struct pair latest; int count; } board;

static void hire(struct worker **slot, int id)
{
  *slot = malloc(sizeof **slot);
  (*slot)->id = id; // shows: ->id = 7
  (*slot)->served = 3; // shows: ->served = 3
}

static void *post(void *unused) {
  struct pair fresh = {1, 2};
  board.latest = fresh; // shows: data race on board.latest:
  return NULL;
}

int main(void) {
  struct worker **workers = malloc(2 * sizeof *workers);
  hire(&workers[1], 7);
  pthread_t t;
  pthread_create(&t, NULL, post, NULL);
  struct pair copy = board.latest;
  pthread_join(t, NULL);
  return copy.a;
}
