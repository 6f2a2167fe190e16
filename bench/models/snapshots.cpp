// W writers each put a node before an immutable list, and N readers walk the first version that has one.
// A shared_ptr keeps a version alive for as long as someone reads it.
#include <cassert>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>
#ifndef N
#define N 6
#endif
#ifndef W
#define W 2
#endif

struct Node {
  int length;
  std::shared_ptr<const Node> next;
};

class History {
  std::mutex mutex;
  std::condition_variable changed;
  std::shared_ptr<const Node> newest;

 public:
  void append() {
    auto node = std::make_shared<Node>();
    std::lock_guard<std::mutex> lock(mutex);
    node->length = newest ? newest->length + 1 : 1;
    node->next = newest;
    newest = node;
    changed.notify_all();
  }

  std::shared_ptr<const Node> snapshot() {
    std::unique_lock<std::mutex> lock(mutex);
    changed.wait(lock, [this] { return newest != nullptr; });
    return newest;
  }
};

History history;

void append() { history.append(); }

void walk() {
  std::shared_ptr<const Node> first = history.snapshot();
  int length = 0;
  for (const Node *node = first.get(); node; node = node->next.get()) length++;
  assert(length == first->length);
}

int main() {
  std::thread writers[W], readers[N];
  for (auto &t : writers) t = std::thread(append);
  for (auto &t : readers) t = std::thread(walk);
  for (auto &t : writers) t.join();
  for (auto &t : readers) t.join();
  assert(history.snapshot()->length == W);
}
