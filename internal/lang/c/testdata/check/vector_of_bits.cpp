// want: verified
// broken: vector<char> => vector<bool>
#include <iostream>
#include <thread>
#include <vector>
using std::cout;
using std::endl;
using std::thread;
using std::vector;
int main() {
  vector<char> done(2, false);
  bool ok = true;
  auto f = [&done](int i) { done[i] = true; };
  thread a(f, 0), b(f, 1);
  a.join();
  b.join();
  ok &= done[0] && done.back();
  cout << std::boolalpha << ok << endl;
}
