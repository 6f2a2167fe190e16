// want: overflow
#include <limits.h>
int middle(int low, int high) { return (low + high) / 2; }
int main(void) { return middle(INT_MAX - 2, INT_MAX) < 0; }
