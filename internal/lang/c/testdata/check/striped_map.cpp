// want: verified
// broken: std::unique_lock w{mu_}; => std::shared_lock w{mu_};
#include <shared_mutex>
#include <mutex>
#include <map>
#include <string>
#include <optional>
#include <future>
#include <vector>
#include <cassert>
template <typename K, typename V, typename Hash = std::hash<K>>
class Striped {
  struct Bucket {
    mutable std::shared_mutex mu_;
    std::map<K, V> m;
    void put(K const &k, V v) {
      std::unique_lock w{mu_};
      m.insert_or_assign(k, std::move(v));
    }
    std::optional<V> get(K const &k) const {
      std::shared_lock r{mu_};
      if (auto it = m.find(k); it != m.cend()) return it->second;
      return {};
    }
  };
  std::vector<Bucket> b_;
  Hash h_;

 public:
  explicit Striped(unsigned n = 2, Hash const &h = Hash()) : b_(n), h_(h) {}
  Bucket &operator[](K const &k) { return b_[h_(k) % b_.size()]; }
};
int main() {
  Striped<int, std::string> s;
  auto f = std::async(std::launch::async, [&] { s[1].put(1, "one"); });
  auto v = s[1].get(1);
  f.wait();
  assert(!v || *v == "one");
  assert(s[1].get(1).value() == "one");
}
