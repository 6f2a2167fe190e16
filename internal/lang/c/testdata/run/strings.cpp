#include <cmath>
#include <iomanip>
#include <iostream>
#include <limits>
#include <sstream>
#include <string>
#include <tuple>
std::tuple<int, std::string> split(const std::string &s) { return {std::stoi(s), s.substr(s.find(' ') + 1)}; }
int main() {
  auto [n, word] = split("12 apples");
  word += '!' + std::to_string(n * 2);
  std::cout << word << " " << word.length() << (word == "apples!24") << std::string(word.rbegin(), word.rend()) << "\n";
  std::tie(n, word) = std::make_tuple(3, std::string("x"));
  std::ostringstream out;
  out << std::setw(4) << n << std::fixed << std::setprecision(2) << std::sqrt(2.0) << std::boolalpha << true;
  std::cout << out.str() << std::hex << 255 << std::dec << std::numeric_limits<int>::max() << std::endl;
}
