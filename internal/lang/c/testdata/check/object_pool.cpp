// want: verified
// broken: std::lock_guard<std::mutex> g(m); free_.emplace_back(p); => free_.emplace_back(p);
#include <memory>
#include <functional>
#include <mutex>
#include <vector>
#include <thread>
#include <cassert>
template <class T>
class Pool {
  std::mutex m;
  std::vector<std::unique_ptr<T>> free_;

 public:
  using Ptr = std::unique_ptr<T, std::function<void(T *)>>;
  Ptr get() {
    std::unique_lock<std::mutex> l(m);
    T *p;
    if (free_.empty())
      p = new T{};
    else
      p = free_.back().release(), free_.pop_back();
    return Ptr(p, [this](T *p) {
      std::lock_guard<std::mutex> g(m);
      free_.emplace_back(p);
    });
  }
};
int main() {
  Pool<int> p;
  auto use = [&p] {
    auto x = p.get();
    assert((*x)++ < 2);
  };
  std::thread t(use);
  use();
  t.join();
}
