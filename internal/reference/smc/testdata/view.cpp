#include <string>
#include <string_view>
struct Label { std::string_view text; };

static Label titled() {
  std::string title(24, 'q'); // shows: title = "qqqqqqqqqqqqqqqqqqqqqqqq"
  return Label{title};
}

int main() {
  Label l = titled();
  return l.text[0]; // shows: read of the text of l.text (allocated at line 6) after it was freed
}
