// want: verified
// broken: if (!in_use(old)) delete old; => delete old;
#include <atomic>
#include <thread>
#include <cassert>
#include <algorithm>
#include <stdexcept>
struct Hazard {
  std::atomic<std::thread::id> id;
  std::atomic<void *> p;
};
Hazard hazards[2];
class Owner {
  Hazard *h = nullptr;

 public:
  Owner(Owner const &) = delete;
  Owner() {
    for (auto &c : hazards) {
      std::thread::id none;
      if (c.id.compare_exchange_strong(none, std::this_thread::get_id())) {
        h = &c;
        break;
      }
    }
    if (!h) throw std::runtime_error("no hazard pointers");
  }
  ~Owner() {
    h->p.store(nullptr);
    h->id.store(std::thread::id());
  }
  std::atomic<void *> &get() { return h->p; }
};
std::atomic<void *> &mine() {
  thread_local static Owner o;
  return o.get();
}
bool in_use(void *p) {
  return std::any_of(std::begin(hazards), std::end(hazards), [p](Hazard const &h) { return h.p == p; });
}
struct Node {
  int v;
  Node *next;
};
std::atomic<Node *> head{new Node{1, new Node{2, nullptr}}};
int pop() {
  auto &hp = mine();
  Node *old = head;
  do {
    Node *t;
    do {
      t = old;
      hp = old;
      old = head;
    } while (old != t);
  } while (old && !head.compare_exchange_strong(old, old->next));
  hp = nullptr;
  int v = old->v;
  if (!in_use(old)) delete old;
  return v;
}
int main() {
  int a;
  std::thread t([&a] { a = pop(); });
  int b = pop();
  t.join();
  assert(a + b == 3);
}
