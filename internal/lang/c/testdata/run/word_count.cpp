#include <iostream>
#include <sstream>
#include <iomanip>
#include <map>
#include <vector>
#include <algorithm>
#include <iterator>
int main() {
  std::istringstream in("the cat 12 the dog, the end");
  std::map<std::string, int> freq;
  std::string w;
  while (in >> w) {
    w.erase(std::remove_if(w.begin(), w.end(), ::ispunct), w.end());
    std::transform(w.begin(), w.end(), w.begin(), ::toupper);
    ++freq[w];
  }
  std::vector<std::pair<std::string, int>> v(freq.begin(), freq.end());
  std::sort(v.begin(), v.end(),
            [](auto const& a, auto const& b) { return std::tie(b.second, a.first) < std::tie(a.second, b.first); });
  for (const auto& [word, n] : v)
    std::cout << std::left << std::setw(6) << word << std::right << std::setw(3) << n << '\n';
  std::stringstream ss;
  ss << 4 << ' ' << -2.5 << " a,b";
  int i;
  double d;
  ss >> i >> d;
  std::cout << i * d << "\n";
  for (std::string part; std::getline(ss, part, ',');) std::cout << '[' << part << ']';
  std::vector<int> n{1, 2, 3};
  std::copy(n.begin(), n.end(), std::ostream_iterator<int>(std::cout, " "));
}
