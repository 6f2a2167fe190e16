// want: verified
// broken: std::scoped_lock both(from.lock, to.lock); => std::scoped_lock both(from.lock);
#include <atomic>
#include <mutex>
#include <thread>
#include <cassert>
#include <immintrin.h>
struct Spin {
  std::atomic<bool> held = {false};
  void lock() noexcept {
    while (held.exchange(true))
      while (held.load()) _mm_pause();
  }
  bool try_lock() noexcept { return !held.load() && !held.exchange(true); }
  void unlock() noexcept { held = false; }
};
struct Account {
  Spin lock;
  int money = 10;
};
void pay(Account &from, Account &to) {
  std::scoped_lock both(from.lock, to.lock);
  --from.money;
  ++to.money;
}
int main() {
  Account a, b;
  std::thread t(pay, std::ref(a), std::ref(b));
  pay(b, a);
  t.join();
  assert(a.money == 10);
}
