// The depth of the recursion has no bound, so a proof needs a summary of add.
#include <assert.h>

int add(int m, int n) { return n == 0 ? m : add(m, n - 1) + 1; }

int main(void) {
  int m = unknown(), n = unknown();
  if (0 <= m && m < 1000000 && 0 <= n && n < 1000000) assert(add(m, n) == m + n);
}
