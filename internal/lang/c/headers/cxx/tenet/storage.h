// Raw storage, and the making and ending of objects in it.
#include <tenet/base.h>

inline void *operator new(size_t n) { return __tenet_new(n); }
inline void *operator new[](size_t n) { return __tenet_new(n); }
inline void operator delete(void *p, size_t = 0) { __tenet_delete(p); }
inline void operator delete[](void *p, size_t = 0) { __tenet_delete(p); }

namespace std {
template <size_t N, size_t A = 16> struct aligned_storage {
  struct type { alignas(A) unsigned char __bytes[N]; };
};
template <size_t N, size_t A = 16> using aligned_storage_t = typename aligned_storage<N, A>::type;

template <class T> T *launder(T *p) { return p; }
template <class T> void destroy_at(T *p) { p->~T(); }
template <class I> void destroy(I first, I last) {
  for (; first != last; ++first) std::destroy_at(std::addressof(*first));
}
template <class T> void destroy_n(T *first, size_t n) { std::destroy(first, first + n); }
template <class I, class T> T *uninitialized_copy(I i, I last, T *out) {
  for (; i != last; ++i) new (out++) T(*i);
  return out;
}
template <class I, class T> T *uninitialized_move(I i, I last, T *out) {
  for (; i != last; ++i) new (out++) T(std::move(*i));
  return out;
}
template <class T, class U> T *uninitialized_fill_n(T *out, size_t n, const U &x) {
  for (; n > 0; n--) new (out++) T(x);
  return out;
}

template <class T> struct allocator {
  typedef T value_type;
  T *allocate(size_t n) { return (T *)__tenet_new(n * sizeof(T)); }
  void deallocate(T *p, size_t n) {
    __tenet_require(!p || __tenet_extent(p) == n * sizeof(T), "storage is given back with a size that is not its own");
    __tenet_delete(p);
  }
  template <class U, class... A> void construct(U *p, A &&...args) { new (p) U(static_cast<A &&>(args)...); }
  template <class U> void destroy(U *p) { p->~U(); }
};

// It serves only the standard allocator.
template <class Allocator> struct allocator_traits;
template <class T> struct allocator_traits<allocator<T>> {
  typedef T *pointer;
  static T *allocate(allocator<T> &a, size_t n) { return a.allocate(n); }
  static void deallocate(allocator<T> &a, T *p, size_t n) { a.deallocate(p, n); }
  template <class U, class... A> static void construct(allocator<T> &a, U *p, A &&...args) {
    a.construct(p, static_cast<A &&>(args)...);
  }
  template <class U> static void destroy(allocator<T> &a, U *p) { a.destroy(p); }
};
}
