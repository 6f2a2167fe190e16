// want: race
#include <thread>
#include <vector>
using namespace std;
void fill(vector<int> &v, int x) { v.push_back(x); }
int main() {
  vector<int> v;
  thread a(fill, ref(v), 1), b(fill, ref(v), 2);
  a.join();
  b.join();
}
