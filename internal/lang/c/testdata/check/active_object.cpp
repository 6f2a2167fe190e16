// want: verified
// broken: std::deque<std::function<void()>> q_; bool done_ = false; std::thread t_{[this] { run(); }}; => std::thread t_{[this] { run(); }}; std::deque<std::function<void()>> q_; bool done_ = false;
#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <cassert>
class Active {
  mutable std::mutex m_;
  std::condition_variable_any cv_;
  std::deque<std::function<void()>> q_;
  bool done_ = false;
  std::thread t_{[this] { run(); }};
  void run() {
    while (!done_) {
      std::unique_lock<decltype(m_)> l(m_);
      cv_.wait(l, [this] { return !q_.empty(); });
      auto f = std::move(q_.front());
      q_.pop_front();
      l.unlock();
      f();
    }
  }

 public:
  void send(std::function<void()> f) {
    std::lock_guard<std::mutex> _(m_);
    q_.emplace_back(std::move(f));
    cv_.notify_one();
  }
  ~Active() {
    send([this] { done_ = true; });
    if (t_.joinable()) t_.join();
  }
};
int main() {
  std::promise<int> p;
  auto f = p.get_future();
  Active a;
  a.send([&p] { p.set_value(4); });
  assert(f.get() == 4);
}
