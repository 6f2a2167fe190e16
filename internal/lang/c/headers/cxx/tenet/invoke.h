#include <tenet/base.h>

namespace std {
template <class T> class reference_wrapper;
template <class T> class shared_ptr;

// The object on which a pointer to a member function is called.
template <class T> T &__object(T &x) { return x; }
template <class T> T &__object(T *x) { return *x; }
template <class T> T &__object(reference_wrapper<T> x) { return x.get(); }
template <class T> T &__object(shared_ptr<T> &x) { return *x; }

template <class F> struct __caller {
  template <class... A> static auto call(F &f, A &&...args) { return f(static_cast<A &&>(args)...); }
};
template <class M, class C> struct __caller<M C::*> {
  template <class O, class... A> static auto call(M C::*f, O &&object, A &&...args) {
    return (std::__object(object).*f)(static_cast<A &&>(args)...);
  }
};
}
