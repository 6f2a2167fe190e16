#include <memory>
#include <string>
#include <thread>
struct Buffer {
  int written = 0;
  std::string last;
  void add(int n) {
    written += n; // shows: buffer->written
  }
};
struct Cell { int values[3]; Cell *next; };

int sum(int count, Cell *cell) { return cell->values[count]; } // shows: count = 2

int main() {
  Cell *cells = new Cell[2]();
  cells[1].values[2] = 5; // shows: cells[1].values[2] = 5
  cells[0].next = &cells[1];
  cells[0].next->values[0] = 6; // shows: cells[1].values[0] = 6
  sum(2, cells);
  delete[] cells; // shows: frees the memory behind cells
  const char *name = "log"; // shows: name = "log"
  auto buffer = std::make_shared<Buffer>();
  buffer->last = name; // shows: buffer->last = "log"
  std::thread writer([&] { buffer->add(1); });
  buffer->add(2);
  writer.join();
}
