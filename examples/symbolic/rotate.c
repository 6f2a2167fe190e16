// Safe for any number of rounds, by induction over three of them.
int main(void) {
  int a = 1, b = 2, c = 3;
  while (unknown()) {
    int t = a;
    a = b, b = c, c = t;
    assert(a != b);
  }
}
