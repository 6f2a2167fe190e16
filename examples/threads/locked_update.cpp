// The deposits of lost_update.cpp, under a mutex.
#include <cassert>
#include <mutex>
#include <thread>

std::mutex m;
int balance = 0;

void deposit(int amount) {
  std::lock_guard<std::mutex> hold(m);
  int seen = balance;
  balance = seen + amount;
}

int main() {
  std::thread a(deposit, 10), b(deposit, 5);
  a.join();
  b.join();
  assert(balance == 15);
}
