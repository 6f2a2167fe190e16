// want: verified
#include <atomic>
#include <cassert>
#include <thread>
struct Counted { int value; unsigned tag; };
std::atomic<Counted> cell{Counted{0, 0}};
class Spinlock {
  std::atomic_flag flag = ATOMIC_FLAG_INIT;
 public:
  void lock() { while (flag.test_and_set()) {} }
  void unlock() { flag.clear(); }
} spin;
int guarded;
struct Worker {
  void operator()(int by) const {
    Counted old = cell.load();
    while (!cell.compare_exchange_weak(old, {old.value + by, old.tag + 1})) {}
    spin.lock();
    guarded++;
    spin.unlock();
  }
};
int main() {
  std::thread a(Worker(), 1), b(Worker{}, 2);
  a.join(), b.join();
  assert(cell.load().value == 3 && guarded == 2);
}
