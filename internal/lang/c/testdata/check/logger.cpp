// want: verified
// broken: std::lock_guard<std::mutex> g(mu()); =>
#include <iostream>
#include <sstream>
#include <mutex>
#include <thread>
#include <vector>
class Log {
  std::ostringstream os;
  static std::mutex &mu() {
    static std::mutex m;
    return m;
  }

 public:
  static std::vector<std::string> lines;
  template <class T>
  Log &operator<<(const T &v) {
    os << v;
    return *this;
  }
  Log &operator<<(std::ostream &(*manip)(std::ostream &)) {
    manip(os);
    return *this;
  }
  ~Log() {
    std::lock_guard<std::mutex> g(mu());
    lines.push_back(os.str());
    std::cout << lines.back();
  }
};
std::vector<std::string> Log::lines{};
int main() {
  std::thread t([] { Log() << "a" << 1 << std::endl; });
  Log{} << std::this_thread::get_id() << std::flush;
  t.join();
}
