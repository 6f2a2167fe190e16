// N producers and N consumers pass jobs through a bounded queue of heap nodes.
// Each job is held by a shared_ptr, and points to settings that all of them share.
#include <cassert>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>
#ifndef N
#define N 4
#endif
#ifndef CAPACITY
#define CAPACITY 2
#endif

struct Settings {
  int factor = 3;
};

struct Job {
  std::shared_ptr<const Settings> settings;
  int input = 1;
};

template <class T> class BoundedQueue {
  struct Node {
    T item;
    Node *next;
  };
  std::mutex mutex;
  std::condition_variable not_empty, not_full;
  Node *head = nullptr, *tail = nullptr;
  int size = 0;

 public:
  void push(T item) {
    Node *node = new Node{std::move(item), nullptr};
    std::unique_lock<std::mutex> lock(mutex);
    not_full.wait(lock, [this] { return size < CAPACITY; });
    (tail ? tail->next : head) = node;
    tail = node;
    size++;
    not_empty.notify_one();
  }

  T pop() {
    std::unique_lock<std::mutex> lock(mutex);
    not_empty.wait(lock, [this] { return head != nullptr; });
    std::unique_ptr<Node> node(head);
    head = node->next;
    if (!head) tail = nullptr;
    size--;
    not_full.notify_one();
    return std::move(node->item);
  }
};

BoundedQueue<std::shared_ptr<Job>> queue;
std::shared_ptr<const Settings> settings;
std::mutex total_mutex;
int total;

void produce() {
  auto job = std::make_shared<Job>();
  job->settings = settings;
  queue.push(std::move(job));
}

void consume() {
  std::shared_ptr<Job> job = queue.pop();
  std::lock_guard<std::mutex> lock(total_mutex);
  total += job->input * job->settings->factor;
}

int main() {
  settings = std::make_shared<Settings>();
  std::thread producers[N], consumers[N];
  for (auto &t : producers) t = std::thread(produce);
  for (auto &t : consumers) t = std::thread(consume);
  for (auto &t : producers) t.join();
  for (auto &t : consumers) t.join();
  assert(total == 3 * N);
  assert(settings.use_count() == 1);
}
