#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static int by_value(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static void say(const char *format, ...) {
  va_list args;
  va_start(args, format);
  vprintf(format, args);
  va_end(args);
}
static void bye(void) { puts("bye"); }
int main(void) {
  char text[64], word[8];
  int a[] = {3, -1, 2}, n;
  double x;
  atexit(bye);
  qsort(a, 3, sizeof *a, by_value);
  int length = snprintf(text, sizeof text, "%+d|%-4x|%05d|%.2f|%5s|%c|%" PRIu64, a[2], 255, a[0], sqrt(2), "ab", 'z', UINT64_MAX);
  say("%s %d %*d %e %g\n", text, length, 4, 7, 1234.5, 0.5);
  printf("%d ", sscanf("12 abc 2.5", "%d %7s %lf", &n, word, &x));
  printf("%d %s %.1f\n", n, word, x);
  strcpy(text, "a,b,,c");
  for (char *s = strtok(text, ","); s; s = strtok(NULL, ",")) putchar(toupper(*s));
  strtol("99999999999999999999", NULL, 10);
  printf(" %d %ld %g %s\n", errno == ERANGE, strtol("-0x1f", NULL, 0), atof("1.5e2"), strstr("needle", "dl"));
  int *grown = realloc(memset(malloc(4), 0, 4), 8);
  int (*print)(FILE *, const char *, ...) = fprintf;
  print(stdout, "%d %d %d\n", grown[0], strcmp("a", "b") < 0, __builtin_popcount(7));
  free(grown);
}
