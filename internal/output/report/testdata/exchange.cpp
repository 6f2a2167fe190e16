#include <atomic>
#include <cassert>
#include <mutex>
#include <thread>
std::atomic<bool> taken;
std::atomic<int> turn;
std::mutex m;

int main() {
  taken.exchange(true);
  std::lock_guard<std::mutex> guard(m);
  std::thread other([] {
    bool lost = taken.exchange(true);
    int expected = 3;
    turn.compare_exchange_strong(expected, 4);
    if (m.try_lock()) m.unlock();
    assert(!lost);
  });
  other.join();
}
