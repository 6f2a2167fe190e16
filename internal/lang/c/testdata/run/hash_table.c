#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ctype.h>
#include <limits.h>
#include <stdint.h>
#define X(n) n,
#define KINDS X(WORD) X(NUM)
enum { KINDS };
typedef struct e {
  char *k;
  union {
    int n;
    float f;
  };
  struct e *next;
} E;
static E *tab[7];
static uint32_t h(const char s[static 1]) {
  uint32_t x = 2166136261u;
  while (*s) x = (x ^ (uint8_t)*s++) * 16777619;
  return x;
}
static int cmp(const void *a, const void *b) { return strcmp((*(E *const *)a)->k, (*(E *const *)b)->k); }
int main(void) {
  char text[] = "b a, b 12 c";
  E *all[8];
  size_t n = 0;
  for (char *w = strtok(text, " ,"); w; w = strtok(NULL, " ,")) {
    E **p = &tab[h(w) % 7];
    while (*p && strcmp((*p)->k, w)) p = &(*p)->next;
    if (!*p) all[n++] = *p = calloc(1, sizeof(E)), (*p)->k = strdup(w);
    (*p)->n++;
  }
  qsort(all, n, sizeof *all, cmp);
  for (size_t i = 0; i < n; i++) printf("%*s=%d %d\n", 3, all[i]->k, all[i]->n, isdigit(*all[i]->k) ? NUM : WORD);
  int a;
  char w[4];
  sscanf("4 xy", "%d %3s", &a, w);
  char *s = strsep(&(char *){w}, "y");
  printf("%d %s %d\n", a, s, INT_MIN);
}
