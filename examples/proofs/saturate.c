// Behaviors: a sum that stops at the ends of int.
#include <limits.h>

/*@ terminates \true;
    assigns \nothing;
    behavior high:  assumes a + b > INT_MAX;             ensures \result == INT_MAX;
    behavior low:   assumes a + b < INT_MIN;             ensures \result == INT_MIN;
    behavior exact: assumes INT_MIN <= a + b <= INT_MAX; ensures \result == a + b;
    complete behaviors;
    disjoint behaviors; */
int saturated_sum(int a, int b) {
  if (b > 0 && a > INT_MAX - b) return INT_MAX;
  if (b < 0 && a < INT_MIN - b) return INT_MIN;
  return a + b;
}
