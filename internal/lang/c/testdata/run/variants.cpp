#include <variant>
#include <string>
#include <vector>
#include <iostream>
template <class... Ts>
struct overloaded : Ts... {
  using Ts::operator()...;
};
template <class... Ts>
overloaded(Ts...) -> overloaded<Ts...>;
struct Stop {};
int main() {
  using Msg = std::variant<int, std::string, Stop>;
  std::vector<Msg> ms{1, std::string("hi"), Stop{}};
  for (auto &m : ms) {
    std::visit(overloaded{[](int i) { std::cout << i; }, [](const std::string &s) { std::cout << s; },
                          [](Stop) { std::cout << "."; }},
               m);
    std::cout << m.index() << std::holds_alternative<Stop>(m);
    if (auto p = std::get_if<int>(&m)) std::cout << *p;
  }
  Msg m;
  m = "x";
  std::cout << std::get<std::string>(m) << std::get<1>(m);
}
