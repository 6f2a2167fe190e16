// want: verified
// broken: if (!top.compare_exchange_strong(t, t + 1)) x.reset(); => top = t + 1;
#include <atomic>
#include <optional>
#include <future>
#include <cassert>
#include <cstdint>
#include <limits>
template <typename T, unsigned Log = 2>
class Deque {
  static_assert(std::atomic<T>::is_always_lock_free && Log < std::numeric_limits<unsigned>::digits);
  using idx = std::int64_t;
  std::atomic<idx> top{0}, bottom{0};
  std::atomic<T> buf[1u << Log];
  auto &at(idx i) { return buf[i & ((1 << Log) - 1)]; }

 public:
  void push(T v) {
    idx b = bottom;
    at(b) = v;
    bottom = b + 1;
  }
  std::optional<T> take() {
    idx b = --bottom, t = top;
    std::optional<T> x;
    if (t <= b) {
      x = at(b).load();
      if (t != b) return x;
      if (!top.compare_exchange_strong(t, t + 1)) x.reset();
    }
    bottom = b + 1;
    return x;
  }
  std::optional<T> steal() {
    idx t = top, b = bottom;
    if (t >= b) return std::nullopt;
    T v = at(t);
    return top.compare_exchange_strong(t, t + 1) ? std::make_optional(v) : std::nullopt;
  }
};
int main() {
  Deque<int> d;
  d.push(1);
  auto f = std::async(&Deque<int>::steal, &d);
  auto m = d.take();
  assert(m.has_value() != f.get().has_value());
}
