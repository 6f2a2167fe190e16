#include <memory>
#include <vector>
#include <iostream>
struct Base {
  int id = 1;
};
struct Node : Base, std::enable_shared_from_this<Node> {
  std::weak_ptr<Node> parent;
  std::vector<std::shared_ptr<Node>> kids;
  void add(std::shared_ptr<Node> k) {
    k->parent = shared_from_this();
    kids.push_back(std::move(k));
  }
  ~Node() { std::cout << "~" << id; }
};
int main() {
  auto r = std::make_shared<Node>();
  r->add(std::make_shared<Node>());
  r->kids[0]->id = 2;
  std::shared_ptr<Base> b = r;
  std::shared_ptr<const Node> c = r->kids[0]->parent.lock();
  std::cout << r.use_count() << (c == r) << (nullptr == b) << std::static_pointer_cast<Node>(b)->kids.size();
  r.reset();
  c = nullptr;
  std::shared_ptr<int> d(new int(4), [](int *p) {
    std::cout << "del" << *p;
    delete p;
  });
  std::unique_ptr<const int> u = std::make_unique<int>(3);
  std::cout << *u;
}
