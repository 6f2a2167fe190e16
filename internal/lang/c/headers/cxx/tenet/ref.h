#include <tenet/base.h>

namespace std {
template <class T> class reference_wrapper {
  T *target;

 public:
  reference_wrapper(T &x) : target(&x) {}
  operator T &() const { return *target; }
  T &get() const { return *target; }
  template <class... A> auto operator()(A &&...args) const { return (*target)(static_cast<A &&>(args)...); }
};

template <class T> reference_wrapper<T> ref(T &x) { return reference_wrapper<T>(x); }
template <class T> reference_wrapper<const T> cref(const T &x) { return reference_wrapper<const T>(x); }
}
