#include <tenet/core.h>

namespace std {
template <class T> class reference_wrapper {
  T *__target;

 public:
  reference_wrapper(T &x) : __target(&x) {}
  operator T &() const { return *__target; }
  T &get() const { return *__target; }
  template <class... A> decltype(auto) operator()(A &&...args) const {
    return (*__target)(static_cast<A &&>(args)...);
  }
};

template <class T> reference_wrapper<T> ref(T &x) { return reference_wrapper<T>(x); }
template <class T> reference_wrapper<const T> cref(const T &x) { return reference_wrapper<const T>(x); }
}
