// Sets and maps are lists, searched from the front. An unordered one keeps the order of insertion.
#include <list>
#include <utility>

namespace std {
template <class Equal> struct __unordered {};

template <class K, class Less> bool __passes(const K &held, const K &key, const Less &before) { return before(held, key); }
template <class K, class E> bool __passes(const K &held, const K &key, const __unordered<E> &) { return !E()(held, key); }
template <class K, class Less> bool __exceeds(const K &held, const K &key, const Less &before) { return before(key, held); }
template <class K, class E> bool __exceeds(const K &held, const K &key, const __unordered<E> &) { return !E()(held, key); }

// The order of addresses is unspecified too, so pointers keep that of insertion.
template <class K> bool __passes(K *const &held, K *const &key, const less<K *> &) { return held != key; }
template <class K> bool __exceeds(K *const &held, K *const &key, const less<K *> &) { return held != key; }

template <class K, class T> struct __key {
  static const K &of(const T &entry) { return entry.first; }
};
template <class K> struct __key<K, K> {
  static const K &of(const K &key) { return key; }
};

template <class K, class T, class Order, bool Repeats> class __table {
 protected:
  list<T> entries;
  Order order;

  template <class... A> auto __add(const K &key, A &&...args) {
    iterator i = Repeats ? upper_bound(key) : lower_bound(key);
    bool fresh = Repeats || !__holds(i, key);
    if (fresh) i = entries.emplace(i, static_cast<A &&>(args)...);
    return pair<iterator, bool>(i, fresh);
  }

 public:
  typedef K key_type;
  typedef typename list<T>::iterator iterator;
  typedef iterator const_iterator;
  __tenet_container(__table, T)

  __table() : order() {}
  explicit __table(const Order &o) : order(o) {}
  explicit __table(size_t buckets) : order() {}
  __table(initializer_list<T> items, const Order &o = Order()) : order(o) { insert(items); }
  __tenet_over_iterators __table(I first, I last, const Order &o = Order()) : order(o) { insert(first, last); }

  void reserve(size_t) {}
  void swap(__table &other) { entries.swap(other.entries); }
  size_t size() const { return entries.size(); }
  iterator begin() const { return entries.begin(); }
  iterator end() const { return entries.end(); }
  void clear() { entries.clear(); }

  iterator lower_bound(const K &key) const {
    iterator i = begin();
    while (i != end() && std::__passes(__key<K, T>::of(*i), key, order)) ++i;
    return i;
  }
  iterator upper_bound(const K &key) const {
    iterator i = lower_bound(key);
    while (__holds(i, key)) ++i;
    return i;
  }
  pair<iterator, iterator> equal_range(const K &key) const { return {lower_bound(key), upper_bound(key)}; }
  bool __holds(iterator i, const K &key) const { return i != end() && !std::__exceeds(__key<K, T>::of(*i), key, order); }
  iterator find(const K &key) const {
    iterator i = lower_bound(key);
    return __holds(i, key) ? i : end();
  }
  bool contains(const K &key) const { return find(key) != end(); }
  size_t count(const K &key) const { return Repeats ? std::distance(lower_bound(key), upper_bound(key)) : contains(key); }

  auto insert(T entry) {
    auto added = __add(__key<K, T>::of(entry), static_cast<T &&>(entry));
    if constexpr (Repeats)
      return added.first;
    else
      return added;
  }
  iterator insert(iterator hint, T entry) { return __add(__key<K, T>::of(entry), static_cast<T &&>(entry)).first; }
  void insert(initializer_list<T> items) { insert(items.begin(), items.end()); }
  __tenet_over_iterators void insert(I first, I last) {
    for (; first != last; ++first) insert(T(*first));
  }
  template <class... A> auto emplace(A &&...args) { return insert(T(static_cast<A &&>(args)...)); }
  template <class... A> iterator emplace_hint(iterator hint, A &&...args) { return insert(hint, T(static_cast<A &&>(args)...)); }

  iterator erase(iterator at) { return entries.erase(at); }
  iterator erase(iterator first, iterator last) { return entries.erase(first, last); }
  size_t erase(const K &key) {
    size_t before = size();
    erase(lower_bound(key), upper_bound(key));
    return before - size();
  }

  bool __same(const __table &other) const {
    for (const T &x : entries) {
      ptrdiff_t balance = 0;
      for (const T &y : entries) balance += x == y;
      for (const T &y : other) balance -= x == y;
      if (balance) return false;
    }
    return size() == other.size();
  }
};
}

// What each kind of table has. Two are equal whatever the order of their entries.
#define __tenet_table(name, ...)                                               \
  using __table<__VA_ARGS__>::__table;                                         \
  bool operator==(const name &other) const { return this->__same(other); }     \
  bool operator!=(const name &other) const { return !this->__same(other); }
