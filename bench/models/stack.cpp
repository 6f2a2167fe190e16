// Treiber's lock-free stack: N threads each push and pop R times. Nodes are never reused.
#include <atomic>
#include <cassert>
#include <thread>
#ifndef N
#define N 2
#endif
#ifndef R
#define R 2
#endif

class Stack {
  struct Node {
    int value;
    Node *next;
  };
  std::atomic<Node *> top{nullptr};

 public:
  void push(int value) {
    Node *node = new Node{value, top.load()};
    while (!top.compare_exchange_strong(node->next, node)) {}
  }

  int pop() {
    Node *node = top.load();
    while (node && !top.compare_exchange_strong(node, node->next)) {}
    return node ? node->value : 0;
  }
};

Stack stack;
std::atomic<int> sum;

void worker(int me) {
  for (int r = 0; r < R; r++) {
    stack.push(me + 1);
    int value = stack.pop();
    assert(value != 0);
    sum += value;
  }
}

int main() {
  std::thread t[N];
  for (int i = 0; i < N; i++) t[i] = std::thread(worker, i);
  for (auto &thread : t) thread.join();
  assert(sum == R * N * (N + 1) / 2);
}
