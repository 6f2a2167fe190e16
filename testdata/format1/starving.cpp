// A test-and-set lock is safe, but one thread can lose every time.
//   tenet check starving.cpp --ltl '[] (waiting[0] -> <> !waiting[0])'
#include <atomic>
#include <cassert>
#include <thread>

std::atomic<bool> held;
bool waiting[2];
int inside;

void worker(int me) {
  while (true) {
    waiting[me] = true;
    while (held.exchange(true)) {}
    waiting[me] = false;
    inside++;
    assert(inside == 1);
    inside--;
    held = false;
  }
}

int main() {
  std::thread a(worker, 0), b(worker, 1);
  a.join();
  b.join();
}
