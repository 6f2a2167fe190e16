#include <algorithm>
#include <array>
#include <deque>
#include <iostream>
#include <list>
#include <map>
#include <numeric>
#include <queue>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>
using namespace std;
template <typename C> void show(const C &c) {
  for (const auto &x : c) cout << x << ' ';
  cout << '\n';
}
vector<int> twoSum(const vector<int> &nums, int target) {
  unordered_map<int, int> seen;
  for (int i = 0; i < (int)nums.size(); ++i) {
    if (auto it = seen.find(target - nums[i]); it != seen.end()) return {it->second, i};
    seen[nums[i]] = i;
  }
  return {};
}
int main() {
  vector<int> v = {5, 3, 8, 3, 1};
  show(twoSum(v, 9));
  sort(v.begin(), v.end(), [](int a, int b) { return a > b; });
  v.erase(unique(v.begin(), v.end()), v.end());
  v.insert(v.begin() + 1, 7);
  show(v);
  cout << accumulate(v.begin(), v.end(), 0) << " " << *max_element(v.begin(), v.end()) << " " << max({1, 4, 2}) << endl;
  vector<vector<int>> grid(2, vector<int>(3, 1));
  grid[1][2] = 4;
  show(grid.back());
  array<int, 3> a{3, 1, 2};
  sort(a.rbegin(), a.rend());
  show(a);
  deque<int> d{2};
  d.push_front(1);
  show(d);
  list<string> names{"b", "c"};
  names.push_front("a");
  show(names);
  map<string, int> counts;
  for (string w : {"b", "a", "b"}) counts[w]++;
  for (auto &[word, n] : counts) cout << word << "=" << n << "\n";
  set<int> s(v.begin(), v.end());
  s.erase(7);
  show(s);
  priority_queue<pair<int, int>, vector<pair<int, int>>, greater<pair<int, int>>> heap;
  heap.push({2, 1});
  heap.emplace(1, 9);
  heap.push(make_pair(3, 0));
  for (; !heap.empty(); heap.pop()) cout << heap.top().second;
}
