// Two threads add to one balance, and nothing guards it.
#include <cassert>
#include <thread>

int balance = 0;

void deposit(int amount) {
  int seen = balance;
  balance = seen + amount;
}

int main() {
  std::thread a(deposit, 10), b(deposit, 5);
  a.join();
  b.join();
  assert(balance == 15);
}
