// want: verified
// broken: std::lock_guard<HMutex> a(hi), b(lo); => std::lock_guard<HMutex> a(lo), b(hi);
#include <mutex>
#include <climits>
#include <stdexcept>
#include <thread>
class HMutex {
  std::mutex m;
  unsigned long const level;
  unsigned long prev;
  static thread_local unsigned long current;
  void check() {
    if (current <= level) throw std::logic_error("mutex hierarchy violated");
  }

 public:
  explicit HMutex(unsigned long l) : level(l), prev(0) {}
  void lock() {
    check();
    m.lock();
    prev = current;
    current = level;
  }
  void unlock() {
    current = prev;
    m.unlock();
  }
};
thread_local unsigned long HMutex::current(ULONG_MAX);
HMutex hi(100), lo(5);
void f() { std::lock_guard<HMutex> a(hi), b(lo); }
int main() {
  std::thread t(f);
  f();
  t.join();
}
