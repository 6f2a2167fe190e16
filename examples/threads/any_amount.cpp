// The deposits of locked_update.cpp, for any two amounts up to a limit.
#include <cassert>
#include <iostream>
#include <mutex>
#include <thread>
#ifndef LIMIT
#define LIMIT 1000000
#endif

std::mutex m;
int balance = 0;

void deposit(int amount) {
  std::lock_guard<std::mutex> hold(m);
  balance += amount;
}

int main() {
  int first = 0, second = 0;
  std::cin >> first >> second;
  if (first < 0 || first > LIMIT || second < 0 || second > LIMIT) return 1;
  std::thread a(deposit, first), b(deposit, second);
  a.join();
  b.join();
  assert(balance == first + second);
}
