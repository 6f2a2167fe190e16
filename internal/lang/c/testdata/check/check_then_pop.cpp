// want: memory
#include <mutex>
#include <stack>
#include <thread>
struct SafeStack {
  std::stack<int> s;
  std::mutex m;
  bool empty() { std::lock_guard<std::mutex> g(m); return s.empty(); }
  void pop() { std::lock_guard<std::mutex> g(m); s.pop(); }
} shared;
int main() {
  shared.s.push(1);
  auto take = [] { if (!shared.empty()) shared.pop(); };
  std::thread a(take), b(take);
  a.join();
  b.join();
}
