// want: verified
// broken: ++m_gen; =>
#include <condition_variable>
#include <thread>
#include <list>
#include <cassert>
template <class Done = void (*)()>
class Barrier {
  std::mutex m_m;
  std::condition_variable m_cv;
  const std::ptrdiff_t m_n;
  std::ptrdiff_t m_left;
  std::size_t m_gen{};
  Done m_done;

 public:
  Barrier(
      std::ptrdiff_t n, Done d = [] {})
      : m_n(n), m_left(n), m_done(std::move(d)) {}
  void arrive_and_wait() {
    auto lk = std::unique_lock{m_m};
    if (!--m_left) {
      m_done();
      ++m_gen;
      m_left = m_n;
      m_cv.notify_all();
    } else
      m_cv.wait(lk, [this, g = m_gen] { return g != m_gen; });
  }
};
int main() {
  int phase = 0;
  Barrier b(2, [&]() noexcept { phase++; });
  Barrier<> unused(1);
  std::list<std::thread> ts;
  for (int i{}; i < 2; i++)
    ts.emplace_back([&] {
      b.arrive_and_wait();
      assert(phase == 1);
      b.arrive_and_wait();
    });
  while (!ts.empty()) ts.front().join(), ts.pop_front();
}
