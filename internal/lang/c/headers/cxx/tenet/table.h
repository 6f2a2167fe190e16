// What sets and maps have in common, whichever Store keeps their entries. A store has __add, which makes an entry
// for a key unless one must not repeat, and find, equal_range and __erase.
#include <list>
#include <tuple>

namespace std {
template <class K, class T> struct __key {
  static const K &of(const T &entry) { return entry.first; }
};
template <class K> struct __key<K, K> {
  static const K &of(const K &key) { return key; }
};

template <class Store> struct __table : Store {
  typedef typename Store::key_type key_type;
  typedef typename Store::value_type value_type;
  typedef typename Store::iterator iterator;
  typedef typename Store::const_iterator const_iterator;
  using Store::Store;

  template <class U> auto __insert(U &&entry, const const_iterator *hint = nullptr) {
    return this->__add(__key<key_type, value_type>::of(entry), hint, static_cast<U &&>(entry));
  }
  static auto __result(pair<iterator, bool> added) {
    if constexpr (Store::__repeats)
      return added.first;
    else
      return added;
  }

  auto insert(const value_type &entry) { return __result(__insert(entry)); }
  auto insert(value_type &&entry) { return __result(__insert(std::move(entry))); }
  iterator insert(const_iterator hint, value_type entry) { return __insert(std::move(entry), &hint).first; }
  void insert(initializer_list<value_type> items) { this->__add_all(items.begin(), items.end()); }
  __tenet_over_iterators void insert(I first, I last) { this->__add_all(first, last); }
  template <class... A> auto emplace(A &&...args) { return insert(value_type(static_cast<A &&>(args)...)); }
  template <class... A> iterator emplace_hint(const_iterator hint, A &&...args) {
    return insert(hint, value_type(static_cast<A &&>(args)...));
  }

  iterator find(const key_type &key) { return this->__find(key); }
  const_iterator find(const key_type &key) const { return this->__find(key); }
  pair<iterator, iterator> equal_range(const key_type &key) { return this->__range(key); }
  pair<const_iterator, const_iterator> equal_range(const key_type &key) const { return this->__range(key); }
  bool contains(const key_type &key) const { return find(key) != this->end(); }
  size_t count(const key_type &key) const {
    auto range = this->__range(key);
    return std::distance(range.first, range.second);
  }

  template <class Place, bool C> iterator erase(__iterator<Place, C> at) { return this->__erase(at); }
  iterator erase(const_iterator first, const_iterator last) {
    while (first != last) first = this->__erase(first);
    return iterator(last.__at);
  }
  size_t erase(const key_type &key) {
    size_t before = this->size();
    auto range = this->__range(key);
    erase(range.first, range.second);
    return before - this->size();
  }
};

// A table in which each key has one value.
template <class V, class Store> struct __mapping : __table<Store> {
  typedef typename Store::key_type K;
  typedef V mapped_type;
  using __table<Store>::__table;

  // The arguments are left alone if the key is there.
  template <class... A> auto try_emplace(const K &key, A &&...args) {
    return this->__add(key, nullptr, __keyed(), key, static_cast<A &&>(args)...);
  }
  template <class... A> auto try_emplace(K &&key, A &&...args) {
    return this->__add(key, nullptr, __keyed(), static_cast<K &&>(key), static_cast<A &&>(args)...);
  }
  template <class... A, class... B> auto emplace(piecewise_construct_t, tuple<A...> key, tuple<B...> value) {
    K made = std::make_from_tuple<K>(std::move(key));
    auto add = [this, &made](auto &&...args) {
      return try_emplace(std::move(made), static_cast<decltype(args)>(args)...);
    };
    return std::apply(add, std::move(value));
  }
  using __table<Store>::emplace;

  mapped_type &operator[](const K &key) { return try_emplace(key).first->second; }
  mapped_type &operator[](K &&key) { return try_emplace(static_cast<K &&>(key)).first->second; }

  const mapped_type &at(const K &key) const { return const_cast<__mapping *>(this)->at(key); }
  mapped_type &at(const K &key) {
    auto i = this->find(key);
    __tenet_in_bounds(i != this->end(), "the key is not in the map");
    return i->second;
  }

  template <class U = mapped_type> auto insert_or_assign(const K &key, U &&value) {
    auto added = try_emplace(key, static_cast<U &&>(value));
    if (!added.second) added.first->second = static_cast<U &&>(value);
    return added;
  }
};
}

// The body of a container that is all in its base.
#define __tenet_table(name, base, ...)                                              \
  using base<__VA_ARGS__>::base;                                                    \
  name &operator=(initializer_list<typename base<__VA_ARGS__>::value_type> items) { \
    this->clear();                                                                  \
    this->insert(items);                                                            \
    return *this;                                                                   \
  }
