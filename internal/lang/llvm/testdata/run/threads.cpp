// The library's means of concurrency, along one schedule.
#include <barrier>
#include <condition_variable>
#include <cstdio>
#include <future>
#include <latch>
#include <semaphore>
#include <shared_mutex>
#include <thread>

using namespace std::chrono_literals;

struct Own {
  int value = 5;
  ~Own() { std::printf("own %d\n", value); }
};
thread_local Own own;

int main() {
  std::thread([] { own.value++; }).join();

  std::printf("%d\n", std::async(std::launch::async, [](int n) { return n + 1; }, 1).get());
  std::packaged_task<int()> task([]() -> int { throw std::runtime_error("in a task"); });
  auto result = task.get_future();
  std::thread(std::move(task)).join();
  try { result.get(); } catch (const std::exception &e) { std::puts(e.what()); }
  auto orphan = std::promise<void>().get_future();
  try { orphan.get(); } catch (const std::future_error &e) { std::printf("%s %d\n", e.what(), e.code() == std::future_errc::broken_promise); }

  std::once_flag flag;
  try { std::call_once(flag, [] { throw 1; }); } catch (int) { std::call_once(flag, [] { std::puts("second"); }); }
  std::call_once(flag, [] { std::puts("third"); });

  std::latch ready(1);
  std::barrier meet(2, []() noexcept { std::puts("met"); });
  std::counting_semaphore<4> permits(0);
  std::atomic<long> stage(0);
  std::mutex mutex;
  std::condition_variable_any changed;
  {
    std::jthread worker([&](std::stop_token stop) {
      ready.wait();
      meet.arrive_and_wait();
      permits.release(2);
      stage = 1;
      stage.notify_one();
      std::unique_lock lock(mutex);
      changed.wait(lock, stop, [] { return false; });
    });
    ready.count_down();
    meet.arrive_and_wait();
    permits.acquire();
    stage.wait(0);
  }
  std::shared_timed_mutex shared;
  std::recursive_mutex recursive;
  std::scoped_lock twice(recursive);
  std::printf("%d %d %d\n", permits.try_acquire(), shared.try_lock_shared_for(1ms), recursive.try_lock());
  recursive.unlock();
  shared.unlock_shared();
}
