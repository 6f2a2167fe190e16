#include <functional>
#include <iostream>
#include <memory>
#include <type_traits>
#include <utility>
namespace geo {
enum class Kind : char { Point, Line };
struct Vec {
  int x = 0, y = 0;
  Vec operator+(const Vec &o) const { return {x + o.x, y + o.y}; }
  friend std::ostream &operator<<(std::ostream &os, const Vec &v) { return os << '(' << v.x << ", " << v.y << ')'; }
};
}
struct Noisy {
  static int alive;
  int id;
  Noisy(int id) : id(id) { alive++; }
  Noisy(const Noisy &o) : Noisy(o.id + 10) {}
  ~Noisy() { std::cout << "~" << id << " "; alive--; }
};
int Noisy::alive = 0;
struct Derived : Noisy { Derived() : Noisy(5) {} int twice() const { return 2 * id; } };
struct Node { int value; std::unique_ptr<Node> left, right; explicit Node(int v) : value(v) {} };
void insert(std::unique_ptr<Node> &n, int v) {
  if (!n) n = std::make_unique<Node>(v);
  else insert(v < n->value ? n->left : n->right, v);
}
int height(const Node *n) { return n == nullptr ? 0 : 1 + std::max(height(n->left.get()), height(n->right.get())); }
constexpr int factorial(int n) { return n <= 1 ? 1 : n * factorial(n - 1); }
template <typename... A> auto sum(A... a) { return (a + ... + 0); }
template <typename T> T half(T x) { if constexpr (std::is_integral_v<T>) return x >> 1; else return x / 2; }
template <int N> struct Fib { static constexpr int value = Fib<N - 1>::value + Fib<N - 2>::value; };
template <> struct Fib<1> { static constexpr int value = 1; };
template <> struct Fib<0> { static constexpr int value = 0; };
int main() {
  std::cout << geo::Vec{1, 2} + geo::Vec{3} << static_cast<int>(geo::Kind::Line) << "\n";
  {
    Noisy a(1), b = a;
    Derived d;
    std::cout << d.twice() << Noisy::alive << " ";
  }
  std::unique_ptr<Node> root;
  int keys[factorial(3) - 2] = {4, 2, 3, 6};
  for (int k : keys) insert(root, k);
  static_assert(Fib<10>::value == 55, "fib");
  std::function<int(int)> fib = [&fib](int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); };
  auto counter = [n = 0]() mutable { return ++n; };
  auto add = [](auto a, auto b) { return a + b; };
  counter();
  std::cout << height(root.get()) << sum(1, 2, 3) << half(7) << half(7.0) << fib(7) << counter() << add(1, 2) << (root != nullptr) << "\n";
}
