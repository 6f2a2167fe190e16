// want: verified
#include <cassert>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <thread>
class Config {
  Config() { made++; }
  mutable std::shared_mutex m;
  int level = 0;
 public:
  static inline int made = 0;
  Config(const Config &) = delete;
  static Config &get() { static Config instance; return instance; }
  int read() const { std::shared_lock<std::shared_mutex> lock(m); return level; }
  void raise() { std::unique_lock<std::shared_mutex> lock(m); ++level; }
};
std::once_flag flag;
std::shared_ptr<int> resource;
std::recursive_mutex nested;
void use() {
  std::call_once(flag, [] { resource = std::make_shared<int>(1); });
  auto copy = resource;
  std::lock_guard<std::recursive_mutex> a(nested), b(nested);
  Config::get().raise();
  assert(Config::get().read() >= *copy);
}
int main() {
  std::thread a(use), b{use};
  a.join();
  b.join();
  assert(Config::made == 1 && resource.use_count() == 1);
}
