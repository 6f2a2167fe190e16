#include <atomic>
#include <cassert>
#include <mutex>
#include <thread>
std::atomic<bool> taken;
std::atomic<int> turn;
std::mutex m;

int main() {
  taken.exchange(true); // shows: taken = true; taken was false
  std::lock_guard<std::mutex> guard(m); // shows: locks m
  std::thread other([] {
    bool lost = taken.exchange(true); // shows: taken was already true
    int expected = 3;
    turn.compare_exchange_strong(expected, 4); // shows: sees that turn is 0
    if (m.try_lock()) m.unlock(); // shows: sees that m is held by thread 0
    assert(!lost);
  });
  other.join();
}
