// A flag hands over a message, but its store is relaxed, so the message is not published with it.
#include <atomic>
#include <cassert>
#include <thread>

int message;
std::atomic<bool> ready;

void send() {
  message = 42;
  ready.store(true, std::memory_order_relaxed);
}

void receive() {
  while (!ready.load(std::memory_order_acquire)) {}
  assert(message == 42);
}

int main() {
  std::thread sender(send), receiver(receive);
  sender.join();
  receiver.join();
}
