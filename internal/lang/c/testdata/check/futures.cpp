// want: verified
#include <cassert>
#include <chrono>
#include <future>
#include <thread>
using namespace std::chrono_literals;
int square(int x) { return x * x; }
void answer(std::promise<int> p) {
  std::this_thread::sleep_for(10ms);
  std::this_thread::sleep_for(std::chrono::seconds(1));
  p.set_value(42);
}
int main() {
  auto a = std::async(std::launch::async, square, 3);
  std::promise<int> p;
  std::future<int> b = p.get_future();
  std::thread t(answer, std::move(p));
  assert(a.get() == 9);
  assert(b.get() == 42);
  t.join();
}
