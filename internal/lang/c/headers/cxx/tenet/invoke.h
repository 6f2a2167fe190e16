#include <tenet/base.h>
#include <tenet/ref.h>

namespace std {
// The object of class C on which a pointer to a member is applied.
template <class C, class T> decltype(auto) __object(T &x) {
  if constexpr (__tenet_trait(base_of, C, __bare<T>))
    return (x);
  else if constexpr (__tenet_trait(convertible, T &, const C &))
    return x.get();
  else
    return *x;
}

template <class F> struct __caller {
  template <class G, class... A> static decltype(auto) call(G &f, A &&...args) { return f(static_cast<A &&>(args)...); }
};
template <class M, class C> struct __caller<M C::*> {
  template <class O, class... A> static decltype(auto) call(M C::*f, O &&object, A &&...args) {
    if constexpr (__tenet_trait(function, M))
      return (std::__object<C>(object).*f)(static_cast<A &&>(args)...);
    else
      return (std::__object<C>(object).*f);
  }
};
}
