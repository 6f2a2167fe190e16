// want: memory
#include <cstddef>
class Buffer {
  int *data;
 public:
  explicit Buffer(std::size_t n) : data(new int[n]()) {}
  ~Buffer() { delete[] data; }
};
int main() {
  Buffer a(4);
  Buffer b = a;
}
