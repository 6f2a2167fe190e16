// A deep fault in a space too large to search: it shows only after the last
// step, and only in about one schedule in HAYSTACK. NEEDLE says which.
#include <atomic>
#include <cassert>
#include <thread>
#ifndef NEEDLE
#define NEEDLE 0
#endif
#ifndef HAYSTACK
#define HAYSTACK 10007
#endif

std::atomic<unsigned> history;

void worker(unsigned me) {
  for (int r = 0; r < 10; r++) history = history * 31 + me;
}

int main() {
  std::thread a(worker, 1), b(worker, 2), c(worker, 3);
  a.join();
  b.join();
  c.join();
  assert(history % HAYSTACK != NEEDLE);
}
