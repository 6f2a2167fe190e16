#include <set>
#include <map>
#include <vector>
#include <cstdio>
#include <functional>
int main() {
  std::multiset<int, std::greater<int>> s{3, 1, 3};
  s.insert(2);
  s.erase(s.find(3));
  printf("%zu %d %d\n", s.count(3), *s.begin(), *s.rbegin());
  std::multimap<int, char> m;
  m.insert({1, 'a'});
  m.emplace(1, 'b');
  m.emplace(0, 'c');
  auto [lo, hi] = m.equal_range(1);
  for (; lo != hi; ++lo) putchar(lo->second);
  auto cmp = [](int a, int b) { return a % 10 < b % 10; };
  std::set<int, decltype(cmp)> t(cmp);
  t.insert(19);
  t.insert(21);
  t.insert(t.end(), 35);
  for (int x : t) printf(" %d", x);
  std::map<int, std::vector<int>> g{{1, {2, 3}}, {2, {}}};
  g.erase(g.begin(), g.find(2));
  printf(" %zu %zu\n", g.size(), m.erase(1));
}
