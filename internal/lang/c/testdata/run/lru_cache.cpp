#include <bits/stdc++.h>
using namespace std;
class LRUCache {
  int cap;
  list<pair<int, int>> items;
  unordered_map<int, list<pair<int, int>>::iterator> index;

 public:
  LRUCache(int c) : cap{c} { index.reserve(c); }
  int get(int k) {
    auto it = index.find(k);
    if (it == end(index)) return -1;
    items.splice(items.begin(), items, it->second);
    return it->second->second;
  }
  void put(int k, int v) {
    if (get(k) != -1) {
      items.front().second = v;
      return;
    }
    if ((int)items.size() == cap) {
      index.erase(items.back().first);
      items.pop_back();
    }
    items.emplace_front(k, v);
    index.try_emplace(k, items.begin());
  }
};
int main() {
  ios::sync_with_stdio(false);
  cin.tie(nullptr);
  LRUCache c(2);
  c.put(1, 1);
  c.put(2, 2);
  cout << c.get(1);
  c.put(3, 3);
  cout << ' ' << c.get(2) << endl;
}
