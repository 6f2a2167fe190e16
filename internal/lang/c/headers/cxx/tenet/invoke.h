#include <tenet/core.h>

namespace std {
template <class T> class reference_wrapper;
template <class T> class shared_ptr;
template <class T, class D> class unique_ptr;

// The object on which a pointer to a member function is called.
template <class T> T &__object(T &x) { return x; }
template <class T> T &__object(T *x) { return *x; }
template <class T> T &__object(reference_wrapper<T> x) { return x.get(); }
template <class T> T &__object(shared_ptr<T> &x) { return *x; }
template <class T> T &__object(const shared_ptr<T> &x) { return *x; }
template <class T, class D> T &__object(unique_ptr<T, D> &x) { return *x; }

template <class F> struct __caller {
  template <class G, class... A> static decltype(auto) call(G &f, A &&...args) { return f(static_cast<A &&>(args)...); }
};
template <class M, class C> struct __caller<M C::*> {
  template <class O, class... A> static decltype(auto) call(M C::*f, O &&object, A &&...args) {
    if constexpr (__tenet_trait(function, M))
      return (std::__object(object).*f)(static_cast<A &&>(args)...);
    else
      return (std::__object(object).*f);
  }
};
}

#include <tenet/base.h>
