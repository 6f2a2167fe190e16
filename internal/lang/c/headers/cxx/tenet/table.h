// Sets and maps are lists, searched from the front. An unordered one keeps the order of insertion.
#include <list>
#include <utility>

namespace std {
struct __unordered {};

template <class K, class Less> bool __passes(const K &held, const K &key, const Less &before) { return before(held, key); }
template <class K> bool __passes(const K &held, const K &key, const __unordered &) { return !(held == key); }
template <class K, class Less> bool __exceeds(const K &held, const K &key, const Less &before) { return before(key, held); }
template <class K> bool __exceeds(const K &, const K &, const __unordered &) { return false; }

template <class K, class T> struct __key {
  static const K &of(const T &entry) { return entry.first; }
};
template <class K> struct __key<K, K> {
  static const K &of(const K &key) { return key; }
};

template <class K, class T, class Order> class __table {
 protected:
  list<T> entries;
  Order order = Order();

 public:
  typedef K key_type;
  typedef typename list<T>::iterator iterator;
  typedef iterator const_iterator;
  __tenet_container(__table, T)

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
    return __holds(i, key) ? ++i : i;
  }
  bool __holds(iterator i, const K &key) const { return i != end() && !std::__exceeds(__key<K, T>::of(*i), key, order); }
  iterator find(const K &key) const {
    iterator i = lower_bound(key);
    return __holds(i, key) ? i : end();
  }
  bool contains(const K &key) const { return find(key) != end(); }
  size_t count(const K &key) const { return contains(key); }

  pair<iterator, bool> insert(T entry) {
    iterator i = lower_bound(__key<K, T>::of(entry));
    if (__holds(i, __key<K, T>::of(entry))) return pair<iterator, bool>(i, false);
    return pair<iterator, bool>(entries.emplace(i, static_cast<T &&>(entry)), true);
  }
  template <class I> void insert(I first, I last) {
    for (; first != last; ++first) insert(*first);
  }
  template <class... A> pair<iterator, bool> emplace(A &&...args) { return insert(T(static_cast<A &&>(args)...)); }

  iterator erase(iterator at) { return entries.erase(at); }
  size_t erase(const K &key) {
    iterator i = find(key);
    if (i == end()) return 0;
    entries.erase(i);
    return 1;
  }
};
}
