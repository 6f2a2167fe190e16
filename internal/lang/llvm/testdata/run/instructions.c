// The corners of C that reach unusual instructions.
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct big { long a, b, c; };
struct odd { char c[3]; };
struct floats { float x, y, z; };
struct bits { unsigned low : 3; int middle : 14; unsigned high : 7; };
typedef int four __attribute__((vector_size(16)));

static long total(int n, ...) {
  va_list args, again;
  va_start(args, n);
  va_copy(again, args);
  long sum = va_arg(again, int);
  sum += va_arg(args, int) + (long)va_arg(args, double) + va_arg(args, struct big).c + va_arg(args, struct odd).c[2];
  va_end(args);
  return sum;
}

static void say(const char *format, ...) {
  va_list args;
  va_start(args, format);
  vprintf(format, args);
  va_end(args);
}

static struct odd turn(struct odd o) { return (struct odd){{o.c[2], o.c[1], o.c[0]}}; }
static struct floats scale(struct floats f) { f.x *= 2, f.z *= 3; return f; }
static struct big grow(struct big b) { b.a++; return b; }
static int no_result(int n) { if (n) return n; }
static int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static void farewell(void) { puts("farewell"); }
__attribute__((constructor)) static void before(void) { puts("before"); }
__attribute__((destructor)) static void after(void) { puts("after"); }

static int table[] = {5, 3, 9}, *cursor = &table[1];

int main(void) {
  atexit(farewell);
  struct big b = {1, 2, 3};
  struct odd o = turn((struct odd){{1, 2, 3}});
  struct floats f = scale((struct floats){1, 2, 3});
  say("%ld %ld %ld %d %g %g\n", total(4, 10, 2.5, b, o), grow(b).a, b.a, o.c[0], f.x, f.z);

  volatile uint64_t x = 0xfedcba9876543210;
  unsigned __int128 product = (unsigned __int128)x * x;
  __int128 negative = -(__int128)x / 7;
  printf("%lx %lx %lx\n", (uint64_t)(product >> 64), (uint64_t)product, (uint64_t)(negative >> 70));
  printf("%d %d %d %lx %lx\n", __builtin_popcountl(x), __builtin_clzl(x >> 9), __builtin_ctzl(x), __builtin_bswap64(x), x << 5 | x >> 59);
  int sum;
  unsigned long wide;
  printf("%d %d\n", __builtin_add_overflow((int)x, 0x7fffffff, &sum), __builtin_mul_overflow(x, 3, &wide));
  printf("%d %lu\n", sum, wide);

  struct bits bits = {0};
  bits.middle = -5, bits.high = 100, bits.low = 9;
  four v = {1, 2, 3, 4};
  v = v * v + 1;
  v[bits.low] = 0;
  printf("%d %d %d %d %d\n", bits.low, bits.middle, bits.high, v[1], v[3]);

  for (int n = 1; n < 3; n++) {
    int lengths[n + 1];
    lengths[n] = n;
    static void *const places[] = {&&one, &&two};
    goto *places[lengths[n] - 1];
  one:
    printf("one ");
  two:
    printf("two ");
  }
  no_result(0);
  qsort(table, 3, sizeof *table, order);
  long double kept = f.y;
  printf("%d %d %d %g\n", *cursor, (int)(cursor - table), __builtin_isnan(f.x / 0.0f - f.x / 0.0f), (double)kept);
  exit(0);
}
