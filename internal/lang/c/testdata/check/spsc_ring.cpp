// want: verified
// broken: (w + 1) & kMask; => (w + 1) & kMask; write_.store(next);
#include <array>
#include <atomic>
#include <cassert>
#include <cstddef>
#include <new>
#include <optional>
#include <thread>
#include <type_traits>
template <typename T, std::size_t N>
class Spsc final {
  static_assert(N && (N & (N - 1)) == 0, "power of two");
  static_assert(std::is_nothrow_move_constructible_v<T> && std::is_default_constructible<T>::value);
  static constexpr std::size_t kMask = N - 1;
  using Slot = typename std::aligned_storage<sizeof(T), alignof(T)>::type;
  alignas(64) std::atomic<std::size_t> read_{0};
  alignas(64) std::atomic<std::size_t> write_{0};
  Slot slots_[N];

 public:
  template <typename... Args>
  [[nodiscard]] bool emplace(Args&&... args) noexcept(std::is_nothrow_constructible<T, Args&&...>::value) {
    const auto w = write_.load();
    const auto next = (w + 1) & kMask;
    if (next == read_.load()) return false;
    ::new (static_cast<void*>(&slots_[w])) T(std::forward<Args>(args)...);
    write_.store(next);
    return true;
  }
  std::optional<T> pop() noexcept {
    auto r = read_.load();
    if (r == write_.load()) return std::nullopt;
    T* p = std::launder(reinterpret_cast<T*>(&slots_[r]));
    std::optional<T> out{std::in_place, std::move(*p)};
    std::destroy_at(p);
    read_.store((r + 1) & kMask);
    return out;
  }
};
#include <memory>
int main() {
  Spsc<int, 2> q;
  std::thread p{[&] {
    for (int i : {1, 2, 3})
      while (!q.emplace(i)) std::this_thread::yield();
  }};
  for (int want = 1; want <= 3;)
    if (auto v = q.pop(); v != std::nullopt) {
      assert(v == want);
      ++want;
    }
  p.join();
}
