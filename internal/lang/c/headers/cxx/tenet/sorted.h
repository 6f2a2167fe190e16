// The store of std::set and std::map: a sorted list.
#include <tenet/table.h>

namespace std {
template <class K, class T, class Less, bool Repeats> class __sorted {
  list<T> entries;
  Less before;

  // No run knows the order of addresses. They are kept as they came, or else in the reverse of that.
  static constexpr bool by_address = __is_address<K> && (__same<Less, less<K>> || __same<Less, greater<K>>);
  bool newest_first = false;

  static const K &key_of(const __link *l) { return __key<K, T>::of(static_cast<const __node<T> *>(l)->value); }
  __link *ring() const { return entries.end().__at.link; }

  bool precedes(const __link *l, const K &key) const {
    if constexpr (by_address)
      return !(key_of(l) == key);
    else
      return const_cast<Less &>(before)(key_of(l), key);
  }
  bool follows(const __link *l, const K &key) const {
    if constexpr (by_address)
      return !(key_of(l) == key);
    else
      return const_cast<Less &>(before)(key, key_of(l));
  }

  __link *lower(const K &key) const {
    __link *end = ring(), *l = end->after;
    if constexpr (__is_plain_order<Less, K> && !by_address)
      if (l != end && precedes(end->before, key)) return end;
    while (l != end && precedes(l, key)) l = l->after;
    if constexpr (!__is_plain_order<Less, K> && !by_address) check_order(l, key);
    return l;
  }
  __link *upper(__link *l, const K &key) const {
    while (l != ring() && !follows(l, key)) l = l->after;
    return l;
  }

  // A tree asks about only some entries. It finds the same place just if all of them agree that this is the one.
  void check_order(__link *place, const K &key) const {
    __link *end = ring(), *l = end->after;
    __tenet_orders(!const_cast<Less &>(before)(key, key));
    for (; l != place; l = l->after) __tenet_orders(!follows(l, key));
    for (; l != end && !follows(l, key); l = l->after) __tenet_orders(!precedes(l, key));
    for (; l != end; l = l->after) __tenet_orders(follows(l, key) && !precedes(l, key));
  }

  // Among equivalent entries, a new one goes as near to the hint as it can.
  __link *nearest(__link *first, __link *last, __link *hint) const {
    for (__link *l = ring()->after; l != first; l = l->after)
      if (l == hint) return first;
    while (first != last && first != hint) first = first->after;
    return first;
  }

 public:
  typedef K key_type;
  typedef Less key_compare;
  typedef __iterator<__list_place<T>, __same<K, T>> iterator;
  typedef __iterator<__list_place<T>, true> const_iterator;
  static constexpr bool __repeats = Repeats;
  __tenet_container(T)
  __tenet_compared_in_order(__sorted)

  __sorted() : before() {}
  explicit __sorted(const Less &order) : before(order) {}
  __sorted(initializer_list<T> items, const Less &order = Less()) : __sorted(items.begin(), items.end(), order) {}
  __tenet_over_iterators __sorted(I first, I last, const Less &order = Less()) : before(order) {
    __add_all(first, last);
  }
  __sorted(const __sorted &) = default;
  __sorted(__sorted &&) = default;
  ~__sorted() { clear(); }
  __sorted &operator=(__sorted &&other) {
    clear();
    entries = std::move(other.entries);
    before = std::move(other.before);
    return *this;
  }
  __sorted &operator=(const __sorted &other) { return this == &other ? *this : *this = __sorted(other); }
  void swap(__sorted &other) {
    entries.swap(other.entries);
    std::swap(before, other.before);
  }

  size_t size() const { return entries.size(); }
  Less key_comp() const { return before; }
  iterator begin() { return entries.begin(); }
  iterator end() { return entries.end(); }
  const_iterator begin() const { return entries.begin(); }
  const_iterator end() const { return entries.end(); }

  // libstdc++ destroys the last entry first.
  void clear() {
    while (size()) entries.pop_back();
  }

  pair<iterator, iterator> __range(const K &key) const {
    __link *first = lower(key);
    return {list<T>::__at(first), list<T>::__at(upper(first, key))};
  }
  iterator __find(const K &key) const {
    __link *l = lower(key);
    return list<T>::__at(l == ring() || follows(l, key) ? ring() : l);
  }
  iterator lower_bound(const K &key) { return __range(key).first; }
  iterator upper_bound(const K &key) { return __range(key).second; }
  const_iterator lower_bound(const K &key) const { return __range(key).first; }
  const_iterator upper_bound(const K &key) const { return __range(key).second; }

  template <class... A> pair<iterator, bool> __add(const K &key, const const_iterator *hint, A &&...args) {
    if (hint) __tenet_related(hint->__at.checked()->ring == ring());
    __link *first = lower(key), *place = upper(first, key);
    if (!Repeats && first != place) return {list<T>::__at(first), false};
    if (hint) place = nearest(first, place, hint->__at.link);
    if constexpr (by_address) {
      if (size() < 2) newest_first = size() == 1 && __tenet_any(bool);
      if (newest_first && first == ring()) place = ring()->after;
    }
    return {entries.emplace(list<T>::__at(place), static_cast<A &&>(args)...), true};
  }
  template <class I> void __add_all(I first, I last) {
    for (; first != last; ++first) {
      T entry(*first);
      __add(__key<K, T>::of(entry), nullptr, std::move(entry));
    }
  }
  iterator __erase(const_iterator at) { return entries.erase(at); }
};
}
