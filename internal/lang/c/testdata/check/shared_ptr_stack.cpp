// want: verified
// broken: std::atomic_load(&head); => head;
#include <memory>
#include <atomic>
#include <thread>
#include <cassert>
template <typename T>
class stack {
  struct node {
    std::shared_ptr<T> data;
    std::shared_ptr<node> next;
    node(T const& d) : data(std::make_shared<T>(d)) {}
  };
  std::shared_ptr<node> head;

 public:
  void push(T const& d) {
    std::shared_ptr<node> const n = std::make_shared<node>(d);
    n->next = std::atomic_load(&head);
    while (!std::atomic_compare_exchange_weak(&head, &n->next, n))
      ;
  }
  std::shared_ptr<T> pop() {
    std::shared_ptr<node> old = std::atomic_load(&head);
    while (old && !std::atomic_compare_exchange_weak(&head, &old, old->next))
      ;
    return old ? old->data : std::shared_ptr<T>();
  }
};
int main() {
  stack<int> s;
  std::thread t(&stack<int>::push, &s, 1);
  s.push(2);
  auto x = s.pop();
  t.join();
  assert(x != nullptr && *x + *s.pop() == 3);
}
