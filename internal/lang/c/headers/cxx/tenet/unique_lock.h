// Read inside namespace std. unique_lock and shared_lock differ only in what they call.
#define __tenet_lock_class(name, take, try_take, give)                                                 \
  template <class M> class name {                                                                      \
    M *target;                                                                                         \
    bool owns;                                                                                         \
    void check_free() const {                                                                          \
      __tenet_require(target && !owns, "a " #name " is locked twice, or has no mutex");       \
    }                                                                                                  \
                                                                                                       \
   public:                                                                                             \
    typedef M mutex_type;                                                                              \
    name() : target(nullptr), owns(false) {}                                                           \
    explicit name(M &m) : target(&m), owns(true) { m.take(); }                                         \
    name(M &m, adopt_lock_t) : target(&m), owns(true) {}                                               \
    name(M &m, defer_lock_t) : target(&m), owns(false) {}                                              \
    name(M &m, try_to_lock_t) : target(&m), owns(m.try_take()) {}                                      \
    template <class T> name(M &m, const T &) : target(&m), owns(m.try_take()) {}                       \
    name(const name &) = delete;                                                                       \
    name(name &&other) : target(other.target), owns(other.owns) { other.release(); }                   \
    ~name() {                                                                                          \
      if (owns) target->give();                                                                        \
    }                                                                                                  \
    name &operator=(name &&other) {                                                                    \
      if (owns) target->give();                                                                        \
      owns = other.owns;                                                                               \
      target = other.release();                                                                        \
      return *this;                                                                                    \
    }                                                                                                  \
    void lock() {                                                                                      \
      check_free();                                                                                    \
      target->take();                                                                                  \
      owns = true;                                                                                     \
    }                                                                                                  \
    bool try_lock() {                                                                                  \
      check_free();                                                                                    \
      return owns = target->try_take();                                                                \
    }                                                                                                  \
    template <class T> bool try_lock_for(const T &) { return try_lock(); }                             \
    template <class T> bool try_lock_until(const T &) { return try_lock(); }                           \
    void swap(name &other) { std::swap(*this, other); }                                                \
    void unlock() {                                                                                    \
      __tenet_require(owns, "a " #name " that does not hold its mutex is unlocked");          \
      target->give();                                                                                  \
      owns = false;                                                                                    \
    }                                                                                                  \
    M *release() {                                                                                     \
      M *m = target;                                                                                   \
      target = nullptr;                                                                                \
      owns = false;                                                                                    \
      return m;                                                                                        \
    }                                                                                                  \
    M *mutex() const { return target; }                                                                \
    bool owns_lock() const { return owns; }                                                            \
    explicit operator bool() const { return owns; }                                                    \
  }

__tenet_lock_class(unique_lock, lock, try_lock, unlock);
template <class M, class T> unique_lock(M &, T) -> unique_lock<M>;
__tenet_lock_class(shared_lock, lock_shared, try_lock_shared, unlock_shared);
template <class M, class T> shared_lock(M &, T) -> shared_lock<M>;
