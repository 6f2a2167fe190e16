// want: verified
#include <cassert>
#include <condition_variable>
#include <iostream>
#include <mutex>
#include <optional>
#include <queue>
#include <thread>
template <typename T>
class BlockingQueue {
 public:
  void push(T item);
  std::optional<T> pop() {
    std::unique_lock lock(mutex_);
    cv_.wait(lock, [this] { return !items_.empty() || closed_; });
    if (items_.empty()) return std::nullopt;
    T item = std::move(items_.front());
    items_.pop();
    return item;
  }
  void close() {
    { std::lock_guard<std::mutex> lock{mutex_}; closed_ = true; }
    cv_.notify_all();
  }
 private:
  mutable std::mutex mutex_;
  std::condition_variable cv_;
  std::queue<T> items_;
  bool closed_ = false;
};
template <typename T>
void BlockingQueue<T>::push(T item) {
  std::scoped_lock lock(mutex_);
  items_.push(std::move(item));
  cv_.notify_one();
}
int main() {
  BlockingQueue<int> q;
  int sum = 0;
  std::thread consumer([&] { while (auto item = q.pop()) sum += *item; });
  for (int i : {1, 2}) q.push(i);
  q.close();
  consumer.join();
  std::cout << "sum: " << sum << std::endl;
  assert(sum == 3);
}
