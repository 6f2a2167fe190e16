// Dekker's lock: the thread whose turn it is not backs off.
//   tenet check dekker.cpp --ltl '[] (wants[0] -> <> (inside == 1))'
#include <atomic>
#include <cassert>
#include <thread>

std::atomic<bool> wants[2];
std::atomic<int> turn;
int inside;

void worker(int me) {
  int other = 1 - me;
  while (true) {
    wants[me] = true;
    while (wants[other]) {
      if (turn != me) {
        wants[me] = false;
        while (turn != me) {}
        wants[me] = true;
      }
    }
    inside++;
    assert(inside == 1);
    inside--;
    turn = other;
    wants[me] = false;
  }
}

int main() {
  std::thread a(worker, 0), b(worker, 1);
  a.join();
  b.join();
}
