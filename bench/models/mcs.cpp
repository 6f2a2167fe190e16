// The MCS queue lock, as a class with a guard: N threads enter R times each.
#include <atomic>
#include <cassert>
#include <thread>
#ifndef N
#define N 3
#endif
#ifndef R
#define R 1
#endif

struct Node {
  std::atomic<Node *> next;
  std::atomic<bool> waiting;
};

class QueueLock {
  std::atomic<Node *> tail{nullptr};

 public:
  void lock(Node &mine) {
    mine.next = nullptr;
    Node *before = tail.exchange(&mine);
    if (!before) return;
    mine.waiting = true;
    before->next = &mine;
    while (mine.waiting) {}
  }

  void unlock(Node &mine) {
    Node *after = mine.next;
    if (!after) {
      Node *expected = &mine;
      if (tail.compare_exchange_strong(expected, nullptr)) return;
      while (!(after = mine.next)) {}
    }
    after->waiting = false;
  }
};

class Guard {
  QueueLock &held;
  Node &node;

 public:
  Guard(QueueLock &lock, Node &mine) : held(lock), node(mine) { held.lock(node); }
  ~Guard() { held.unlock(node); }
};

QueueLock lock;
Node nodes[N];
int inside;

void worker(int me) {
  for (int r = 0; r < R; r++) {
    Guard guard(lock, nodes[me]);
    inside++;
    assert(inside == 1);
    inside--;
  }
}

int main() {
  std::thread t[N];
  for (int i = 0; i < N; i++) t[i] = std::thread(worker, i);
  for (auto &thread : t) thread.join();
}
