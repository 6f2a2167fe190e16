#include <iostream>
int main() {
  std::ostream &(*end)(std::ostream &) = std::endl;
  std::cout << 1 << end << 2;
  std::endl(std::cout);
  std::flush(std::cout) << 3 << std::flush << std::endl;
}
