#include <string>
#include <string_view>
struct Label { std::string_view text; };

static Label titled() {
  std::string title(24, 'q');
  return Label{title};
}

int main() {
  Label l = titled();
  return l.text[0];
}
