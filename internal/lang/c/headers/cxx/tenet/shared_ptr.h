// Read from <memory>.
namespace std {
// All the owners together count as one watcher. Only to give up a share orders threads: the last comes after all.
struct __counts {
  int owners, watchers;
  void *object;
  void (*dispose)(void *);

  static void raise(int &count) {
    __tenet_atomic { count++; }
  }
  // Tells whether that was the last.
  static bool lower(int &count) {
    __tenet_atomic {
      bool last = --count == 0;
      if (last) __tenet_take(&count);
      __tenet_give(&count);
      return last;
    }
  }
  static long owners_of(const __counts *counts) {
    __tenet_atomic { return counts ? counts->owners : 0; }
  }
  // The relaxed fence asks for the search that knows that to see a count orders nothing.
  static long report(const __counts *counts) {
    __tenet_fence(0);
    return owners_of(counts);
  }
  void unwatch() {
    if (lower(watchers)) delete this;
  }
};

template <class T> class weak_ptr;
template <class T> class enable_shared_from_this;

// An object is deleted as the type that it came with.
template <class T, class U> struct __owned { typedef U type; };
template <class T, class U> struct __owned<T[], U> { typedef U type[]; };

template <class T> int __takes(T);

template <class T, class D> struct __disposal {
  T *object;
  D deleter;
  static void run(void *held) {
    unique_ptr<__disposal> own((__disposal *)held);
    own->deleter(own->object);
  }
};

// The head of a template for pointers to U, where those convert to the class's own.
#define __tenet_from_derived template <class U, class = decltype(std::__takes<element_type *>(std::declval<U *>()))>

template <class T> class shared_ptr {
  template <class U> static void dispose(void *object) {
    default_delete<U>()((typename default_delete<U>::__element *)object);
  }

  void introduce(const void *) {}
  template <class U> void introduce(enable_shared_from_this<U> *object) {
    if (object && !object->__self.__is_owned()) object->__self = shared_ptr<U>(*this, static_cast<U *>(object));
  }

  template <class U> void take(shared_ptr<U> &other) {
    __target = other.__target;
    __shared = other.__shared;
    other.__target = nullptr;
    other.__shared = nullptr;
  }

 public:
  typedef typename default_delete<T>::__element element_type;
  element_type *__target = nullptr;
  __counts *__shared = nullptr;
  __tenet_pointer(shared_ptr)

  shared_ptr() {}
  shared_ptr(nullptr_t) {}
  template <class U>
  explicit shared_ptr(U *p)
      : __target(p), __shared(new __counts{1, 1, (void *)p, &dispose<typename __owned<T, U>::type>}) {
    introduce(p);
  }
  template <class U, class D>
  shared_ptr(U *p, D d)
      : __target(p), __shared(new __counts{1, 1, new __disposal<U, D>{p, std::move(d)}, &__disposal<U, D>::run}) {
    introduce(p);
  }
  template <class U, class D> shared_ptr(unique_ptr<U, D> &&p) {
    if (p) *this = shared_ptr(p.release(), p.get_deleter());
  }
  template <class U> shared_ptr(const shared_ptr<U> &owner, element_type *p) : __target(p), __shared(owner.__shared) {
    if (__shared) __counts::raise(__shared->owners);
  }
  template <class U> explicit shared_ptr(const weak_ptr<U> &watcher) : shared_ptr(watcher.lock()) {
    __tenet_require(__shared != nullptr, "a shared_ptr is made from a weak_ptr that has expired");
  }
  shared_ptr(const shared_ptr &other) : shared_ptr(other, other.__target) {}
  shared_ptr(shared_ptr &&other) { take(other); }
  __tenet_from_derived shared_ptr(const shared_ptr<U> &other) : shared_ptr(other, other.__target) {}
  __tenet_from_derived shared_ptr(shared_ptr<U> &&other) { take(other); }
  ~shared_ptr() {
    if (!__shared || !__counts::lower(__shared->owners)) return;
    __shared->dispose(__shared->object);
    __shared->unwatch();
  }
  shared_ptr &operator=(shared_ptr other) {
    swap(other);
    return *this;
  }

  element_type *get() const { return __target; }
  long use_count() const { return __counts::report(__shared); }
  bool unique() const { return use_count() == 1; }
  template <class... A> void reset(A... args) { shared_ptr(args...).swap(*this); }
  void swap(shared_ptr &other) {
    std::swap(__target, other.__target);
    std::swap(__shared, other.__shared);
  }
};
template <class T> struct __addressing<shared_ptr<T>> : __truth<true> {};

template <class T, class... A> shared_ptr<T> make_shared(A &&...args) {
  return shared_ptr<T>(new T(static_cast<A &&>(args)...));
}

template <class T> class weak_ptr {
  T *__target = nullptr;
  __counts *shared = nullptr;

  void watch() {
    if (shared) __counts::raise(shared->watchers);
  }

 public:
  weak_ptr() {}
  template <class U> weak_ptr(const shared_ptr<U> &p) : __target(p.__target), shared(p.__shared) { watch(); }
  weak_ptr(const weak_ptr &other) : __target(other.__target), shared(other.shared) { watch(); }
  weak_ptr(weak_ptr &&other) { swap(other); }
  ~weak_ptr() {
    if (shared) shared->unwatch();
  }
  weak_ptr &operator=(weak_ptr other) {
    swap(other);
    return *this;
  }
  void swap(weak_ptr &other) {
    std::swap(__target, other.__target);
    std::swap(shared, other.shared);
  }

  bool __is_owned() const { return __counts::owners_of(shared); }
  long use_count() const { return __counts::report(shared); }
  bool expired() const { return use_count() == 0; }
  void reset() { *this = weak_ptr(); }
  shared_ptr<T> lock() const {
    shared_ptr<T> p;
    __counts *counts = shared;
    __tenet_atomic {
      if (!counts || !counts->owners) return p;
      counts->owners++;
    }
    p.__target = __target;
    p.__shared = counts;
    return p;
  }
};

template <class T> class enable_shared_from_this {
 public:
  weak_ptr<T> __self;

  enable_shared_from_this() {}
  enable_shared_from_this(const enable_shared_from_this &) {}
  void operator=(const enable_shared_from_this &) {}
  weak_ptr<T> weak_from_this() const { return __self; }
  shared_ptr<T> shared_from_this() const {
    shared_ptr<T> p = __self.lock();
    __tenet_require(p != nullptr, "shared_from_this is called on an object that no shared_ptr owns");
    return p;
  }
};

template <class T, class U> shared_ptr<T> static_pointer_cast(const shared_ptr<U> &p) {
  return shared_ptr<T>(p, static_cast<T *>(p.get()));
}
template <class T, class U> shared_ptr<T> const_pointer_cast(const shared_ptr<U> &p) {
  return shared_ptr<T>(p, const_cast<T *>(p.get()));
}

// libstdc++ takes a mutex for each of these, whatever the order. An old value is destroyed outside the atomic
// section, since that may run the program's code.
template <class T> shared_ptr<T> atomic_load(const shared_ptr<T> *p) {
  __tenet_atomic {
    __tenet_take(p);
    shared_ptr<T> seen = *p;
    __tenet_give(p);
    return seen;
  }
}
template <class T> shared_ptr<T> atomic_exchange(shared_ptr<T> *p, shared_ptr<T> fresh) {
  __tenet_atomic {
    __tenet_take(p);
    p->swap(fresh);
    __tenet_give(p);
  }
  return fresh;
}
template <class T>
void atomic_store(shared_ptr<T> *p, shared_ptr<T> fresh) { std::atomic_exchange(p, std::move(fresh)); }
template <class T> bool atomic_compare_exchange_strong(shared_ptr<T> *p, shared_ptr<T> *expected, shared_ptr<T> fresh) {
  T *target = expected->__target;
  __counts *shared = expected->__shared;
  shared_ptr<T> seen;
  bool same;
  __tenet_atomic {
    __tenet_take(p);
    same = p->__target == target && p->__shared == shared;
    if (same)
      p->swap(fresh);
    else
      seen = *p;
    __tenet_give(p);
  }
  if (!same) expected->swap(seen);
  return same;
}
template <class T> bool atomic_compare_exchange_weak(shared_ptr<T> *p, shared_ptr<T> *expected, shared_ptr<T> fresh) {
  if (!__tenet_any(bool)) return std::atomic_compare_exchange_strong(p, expected, std::move(fresh));
  *expected = std::atomic_load(p);
  return false;
}
template <class T, class O>
shared_ptr<T> atomic_load_explicit(const shared_ptr<T> *p, O) { return std::atomic_load(p); }
template <class T, class O> void atomic_store_explicit(shared_ptr<T> *p, shared_ptr<T> fresh, O) {
  std::atomic_store(p, std::move(fresh));
}
}
