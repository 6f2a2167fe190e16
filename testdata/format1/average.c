// The sum overflows for large indices, which tests with small ones never show.
int middle(int low, int high) { return (low + high) / 2; }

int main(void) {
  int low = unknown(), high = unknown();
  assume(0 <= low && low <= high);
  assert(middle(low, high) <= high);
}
