// want: verified
#include <atomic>
#include <cassert>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <queue>
#include <thread>
#include <vector>
class ThreadPool {
  std::vector<std::thread> workers;
  std::queue<std::function<void()>> tasks;
  std::mutex m;
  std::condition_variable cv;
  bool stop{false};
  void loop() {
    for (;;) {
      std::function<void()> task;
      {
        std::unique_lock<std::mutex> lock(m);
        cv.wait(lock, [this] { return stop || !tasks.empty(); });
        if (stop && tasks.empty()) return;
        task = std::move(tasks.front());
        tasks.pop();
      }
      task();
    }
  }
 public:
  explicit ThreadPool(size_t n) { for (size_t i = 0; i < n; ++i) workers.emplace_back(&ThreadPool::loop, this); }
  template <class F> void enqueue(F &&f) {
    { std::unique_lock<std::mutex> lock(m); tasks.emplace(std::forward<F>(f)); }
    cv.notify_one();
  }
  ~ThreadPool() {
    { std::unique_lock<std::mutex> lock(m); stop = true; }
    cv.notify_all();
    for (std::thread &w : workers) if (w.joinable()) w.join();
  }
};
int main() {
  std::atomic<int> total{0};
  {
    ThreadPool pool(2);
    for (int i = 1; i <= 2; i++) pool.enqueue([i, &total] { total += i; });
  }
  assert(total == 3);
}
