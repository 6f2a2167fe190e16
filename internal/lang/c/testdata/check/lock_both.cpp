// want: verified
#include <cassert>
#include <mutex>
#include <string>
#include <thread>
struct Account { std::string owner; int balance; std::mutex m; };
void transfer(Account &from, Account &to, int amount, std::string why) {
  std::unique_lock<std::mutex> a(from.m, std::defer_lock), b(to.m, std::defer_lock);
  std::lock(a, b);
  from.balance -= amount;
  to.balance += amount + why.size() - 4;
}
int main() {
  Account x{"ann", 10}, y{"bob", 10};
  std::thread a(transfer, std::ref(x), std::ref(y), 1, "rent"), b(transfer, std::ref(y), std::ref(x), 2, "food");
  a.join();
  b.join();
  std::scoped_lock both(x.m, y.m);
  assert(x.balance + y.balance == 20);
}
