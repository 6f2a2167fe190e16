// want: verified
// broken: return cv.wait_until(l, deadline, [&] { return count > 0; }) && count--; => cv.wait_until(l, deadline); return count--, true;
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <cassert>
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
class Semaphore {
  std::mutex m;
  std::condition_variable cv;

 public:
  int count = 0;
  void release() {
    {
      std::lock_guard g(m);
      ++count;
    }
    cv.notify_one();
  }
  template <class C, class D>
  bool try_until(const std::chrono::time_point<C, D> &deadline) {
    std::unique_lock<std::mutex> l(m);
    return cv.wait_until(l, deadline, [&] { return count > 0; }) && count--;
  }
  template <class R, class P>
  bool try_for(std::chrono::duration<R, P> d) {
    return try_until(Clock::now() + d);
  }
};
int main() {
  Semaphore s;
  std::thread t([&s] {
    std::this_thread::sleep_for(0.5s);
    s.release();
  });
  bool got = s.try_for(1min + 10ms);
  assert(!got || s.count == 0);
  t.join();
}
