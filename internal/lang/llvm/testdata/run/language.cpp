// Classes, types at run time and exceptions.
#include <cstdio>
#include <exception>
#include <new>
#include <stdexcept>
#include <typeinfo>

struct Noisy {
  const char *name;
  Noisy(const char *n) : name(n) { std::printf("+%s ", name); }
  ~Noisy() { std::printf("-%s(%d) ", name, std::uncaught_exceptions()); }
};

Noisy first("first");
thread_local int counter = 7;

struct Shape {
  virtual ~Shape() {}
  virtual int sides() const { return 0; }
  int tag = 1;
};
struct Named {
  virtual ~Named() {}
  virtual const char *name() const = 0;
};
struct Square : Shape, Named {
  int sides() const override { return 4; }
  const char *name() const override { return "square"; }
  int twice(int x) { return 2 * x + tag; }
};
struct Top { virtual ~Top() {} int value = 3; };
struct Left : virtual Top { int left = 4; };
struct Right : virtual Top { int right = 5; };
struct Bottom : Left, Right {};

struct Padded { char c; int n; };
struct Wide { double x; long unset; };
static Padded pad(char c) { Padded p; p.c = c; return p; }
static Wide widen(Padded p) { Wide w; w.x = p.c; return w; }

static void fail(int how) {
  Noisy local("local");
  switch (how) {
    case 0: throw 42;
    case 1: throw std::out_of_range("far");
    case 2: throw Bottom();
    case 3: throw "text";
    case 4: { static Square s; throw &s; }
    case 5: { Top t; (void)dynamic_cast<Left &>(t); }
  }
}

static int flaky() {
  static int tries;
  if (tries++ == 0) throw std::runtime_error("first try");
  return tries;
}
static int once() { static int value = flaky(); return value; }

int main() {
  Named *named = new Square;
  Shape *shape = dynamic_cast<Shape *>(named);
  std::printf("\n%s %d %d %s\n", named->name(), shape->sides(), typeid(*shape) == typeid(Square), typeid(*named).name());
  int (Shape::*count)() const = &Shape::sides;
  int (Square::*plain)(int) = &Square::twice;
  std::printf("%d %d\n", (shape->*count)(), (static_cast<Square *>(shape)->*plain)(10));
  delete named;

  Bottom bottom;
  Top *top = &bottom;
  std::printf("%d %d %d\n", dynamic_cast<Right *>(top)->right, dynamic_cast<void *>(top) == &bottom, !dynamic_cast<Shape *>(top));
  std::printf("%g %d\n", widen(pad(9)).x, counter++);

  for (int how = 0; how < 7; how++) {
    try {
      try {
        fail(how);
      } catch (int n) {
        std::printf("int %d ", n);
        throw;
      }
    } catch (const std::logic_error &e) {
      std::printf("logic %s", e.what());
    } catch (const std::exception &e) {
      std::printf("other %s", e.what());
    } catch (Right &r) {
      std::printf("right %d %d", r.right, r.value);
    } catch (const char *text) {
      std::printf("%s", text);
    } catch (const Named *n) {
      std::printf("%s", n->name());
    } catch (...) {
      std::printf("anything");
    }
    std::printf("\n");
  }

  std::exception_ptr kept;
  try { once(); } catch (...) { kept = std::current_exception(); }
  try { std::rethrow_exception(kept); } catch (const std::runtime_error &e) { std::printf("%s %d\n", e.what(), once()); }

  Noisy *many = new Noisy[2]{"a", "b"};
  delete[] many;
  static Noisy last("last");
}
