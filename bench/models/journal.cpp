// Threads append to a journal. Its contents remember the schedule, so few states merge.
#include <atomic>
#include <cassert>
#include <thread>
#ifndef N
#define N 4
#endif
std::atomic<int> next;
int entries[3 * N];

template <int Name> void append() {
  for (int i = 0; i < N; i++) entries[next++] = Name;
}

int main() {
  std::thread a(append<1>), b(append<2>), c(append<3>);
  a.join();
  b.join();
  c.join();
  int sum = 0;
  for (int entry : entries) sum += entry;
  assert(sum == 6 * N);
}
