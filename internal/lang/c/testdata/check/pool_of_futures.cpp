// want: verified
// broken: condition.notify_all(); =>
#include <vector>
#include <queue>
#include <memory>
#include <thread>
#include <mutex>
#include <condition_variable>
#include <future>
#include <functional>
#include <stdexcept>
#include <cassert>
class Pool {
 public:
  explicit Pool(size_t);
  template <class F, class... Args>
  auto submit(F&& f, Args&&... args) -> std::future<std::invoke_result_t<F, Args...>>;
  ~Pool();

 private:
  std::vector<std::thread> workers;
  std::queue<std::function<void()>> tasks;
  std::mutex mu;
  std::condition_variable condition;
  bool stop;
};
inline Pool::Pool(size_t n) : stop(false) {
  while (n--)
    workers.emplace_back([this] {
      for (;;) {
        std::function<void()> task;
        {
          std::unique_lock lock(this->mu);
          condition.wait(lock, [this] { return stop || !tasks.empty(); });
          if (stop && tasks.empty()) return;
          task = std::move(tasks.front());
          tasks.pop();
        }
        task();
      }
    });
}
template <class F, class... Args>
auto Pool::submit(F&& f, Args&&... args) -> std::future<std::invoke_result_t<F, Args...>> {
  using R = std::invoke_result_t<F, Args...>;
  auto task = std::make_shared<std::packaged_task<R()>>(std::bind(std::forward<F>(f), std::forward<Args>(args)...));
  std::future<R> res = task->get_future();
  {
    std::lock_guard<std::mutex> lock(mu);
    if (stop) throw std::runtime_error("submit on a stopped pool");
    tasks.emplace([task]() { (*task)(); });
  }
  condition.notify_one();
  return res;
}
inline Pool::~Pool() {
  {
    std::scoped_lock l{mu};
    stop = true;
  }
  condition.notify_all();
  for (std::thread& w : workers) w.join();
}
int main() {
  Pool p(1);
  auto r = p.submit([](int a, int b) { return a + b; }, 1, 2);
  assert(r.get() == 3);
}
