// Each thread raises its flag and then looks at the other's. With release and acquire, both can miss it.
#include <atomic>
#include <cassert>
#include <cstdio>
#include <thread>

std::atomic<bool> flag[2];
bool entered[2];

void knock(int me) {
  flag[me].store(true, std::memory_order_release);
  entered[me] = !flag[1 - me].load(std::memory_order_acquire);
}

int main() {
  std::thread first(knock, 0), second(knock, 1);
  first.join();
  second.join();
  std::printf("%d %d\n", entered[0], entered[1]);
  assert(!(entered[0] && entered[1]));
}
