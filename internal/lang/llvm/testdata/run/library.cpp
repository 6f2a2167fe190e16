// The parts of libstdc++ that are not in its headers.
#include <algorithm>
#include <functional>
#include <iomanip>
#include <iostream>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <sstream>
#include <string>
#include <unordered_map>
#include <vector>

static unsigned next() {
  static unsigned state = 1;
  return (state = state * 1103515245 + 12345) >> 16;
}

static std::optional<long> half(long n) { return n % 2 ? std::nullopt : std::optional<long>(n / 2); }

int main() {
  std::multiset<int> tree;
  for (int i = 0; i < 400; i++) {
    int key = next() % 40;
    if (next() % 3) tree.insert(key); else tree.erase(key);
  }
  for (auto i = tree.rbegin(); i != tree.rend(); ++i) std::cout << *i << ' ';
  while (!tree.empty()) tree.erase(next() % 2 ? tree.begin() : std::prev(tree.end()));
  std::cout << std::endl;

  std::unordered_map<std::string, int> table;
  for (int i = 0; i < 40; i++) table["a key of some length " + std::to_string(next() % 100)] += i;
  for (auto &[key, value] : table) std::cout << key.substr(21) << '=' << value << ' ';
  std::cout << table.bucket_count() << '\n';

  std::list<int> a{3, 1, 2}, b{9, 8};
  a.sort();
  a.swap(b);
  b.reverse();
  a.splice(a.begin(), b);
  for (int n : a) std::cout << n << ' ';

  std::vector<std::shared_ptr<int>> owners;
  for (int i = 0; i < 5; i++) owners.push_back(std::make_shared<int>(next() % 10));
  std::function<bool(const std::shared_ptr<int> &, const std::shared_ptr<int> &)> less = [](auto &x, auto &y) { return *x < *y; };
  std::sort(owners.begin(), owners.end(), less);
  std::weak_ptr<int> weak = owners.back();
  owners.pop_back();
  std::cout << *owners[0] << std::boolalpha << weak.expired() << half(3).has_value() << *half(8) << '\n';

  std::ostringstream out;
  out << std::setw(6) << std::setfill('*') << -42 << std::hex << std::showbase << ' ' << 255u << ' ' << 2.5;
  std::stringstream both;
  both << std::fixed << std::setprecision(2) << 1.0 / 3 << std::left << std::setw(4) << "ab" << '|';
  std::cout << out.str() << ' ' << both.str() << '\n';

  try {
    owners.at(9);
  } catch (const std::out_of_range &) {
    std::cout << std::stoi("12") << " out of range\n";
  }
}
