// want: verified
// broken: not_empty.notify_all(); =>
#include <queue>
#include <mutex>
#include <condition_variable>
#include <thread>
#include <functional>
#include <tuple>
#include <cassert>
#include <string>
template <class T>
struct Chan {
  enum class Status { Ok, Closed };
  friend Chan &operator<<(Chan &c, T v) {
    std::unique_lock<std::mutex> l(c.m);
    c.not_full.wait(l, std::bind(&Chan::has_room, &c));
    c.q.push(std::move(v));
    c.not_empty.notify_one();
    return c;
  }
  std::tuple<Status, T> recv() {
    std::unique_lock<std::mutex> l(m);
    while (q.empty() and not closed) not_empty.wait(l);
    if (q.empty()) return {Status::Closed, T{}};
    auto v = std::move(q.front());
    q.pop();
    not_full.notify_one();
    return std::make_tuple(Status::Ok, v);
  }
  void close() {
    std::lock_guard<std::mutex> l(m);
    closed = true;
    not_empty.notify_all();
  }

 private:
  bool has_room() const { return q.size() < 1; }
  std::mutex m;
  std::condition_variable not_empty, not_full;
  std::queue<T> q;
  bool closed = false;
};
int main() {
  Chan<std::string> c;
  std::thread t([&] {
    c << "a"
      << "b";
    c.close();
  });
  std::string all;
  for (;;) {
    auto [s, v] = c.recv();
    if (s == decltype(c)::Status::Closed) break;
    all += v;
  }
  t.join();
  assert(all == "ab");
}
