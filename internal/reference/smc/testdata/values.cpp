#include <cassert>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>
struct Point { int x, y; };
void shift(Point &p) { p.x += 10; } // shows: p.x = 11

int main() {
  std::string word(24, 'q'); // shows: word = "qqqqqqqqqqqqqqqqqqqqqqqq"
  word += "!";
  word[0] = 'Q'; // shows: word = "Qqqqqqqqqqqqqqqqqqqqqqqq!"
  std::vector<int> numbers{1, 2}; // shows: numbers = [1, 2]
  numbers.push_back(3); // shows: numbers = [1, 2, 3]
  numbers[1] = 7; // shows: numbers[1] = 7
  std::vector<std::string> names;
  names.push_back("ada"); // shows: names = ["ada"]
  for (auto &name : names) name += "m"; // shows: name = &names[0]
  std::optional<int> maybe; // shows: maybe = nullopt
  maybe = 5; // shows: maybe = 5
  auto point = std::make_unique<Point>(Point{1, 2}); // shows: {x: 1, y: 2}
  point->y = 4; // shows: point->y = 4
  shift(*point);
  std::map<int, Point> places;
  places[1].x = 9; // shows: places
  assert(point->x == 1);
}
