#include <cassert>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>
struct Point { int x, y; };
void shift(Point &p) { p.x += 10; }

int main() {
  std::string word(24, 'q');
  word += "!";
  word[0] = 'Q';
  std::vector<int> numbers{1, 2};
  numbers.push_back(3);
  numbers[1] = 7;
  std::vector<std::string> names;
  names.push_back("ada");
  std::optional<int> maybe;
  maybe = 5;
  auto point = std::make_unique<Point>(Point{1, 2});
  point->y = 4;
  shift(*point);
  std::map<int, Point> places;
  places[1].x = 9;
  assert(point->x == 1);
}
