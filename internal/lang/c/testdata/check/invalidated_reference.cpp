// want: memory
#include <vector>
int main() {
  std::vector<int> v{1};
  int &first = v.front();
  v.push_back(2);
  return first;
}
