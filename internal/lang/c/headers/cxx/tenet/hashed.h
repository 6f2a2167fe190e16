// The store of the unordered containers. It has the buckets of libstdc++, and so its order and its rehashing: all
// entries are in one list, those of a bucket stand together, and a new one goes first in its bucket, or first of all
// if the bucket is empty.
#include <tenet/table.h>

namespace std {
// The least count of buckets that libstdc++ uses from n on.
inline size_t __bucket_count_from(size_t n) {
  const unsigned short counts[] = {
    2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97, 103, 109, 113,
    127, 137, 139, 149, 157, 167, 179, 193, 199, 211, 227, 241, 257, 277, 293, 313, 337, 359, 383, 409, 439, 467,
    503, 541, 577, 619, 661, 709, 761, 823, 887, 953, 1031, 1109, 1193, 1289, 1381, 1493, 1613, 1741, 1879, 2029,
    2179, 2357, 2549, 2753, 2971, 3209, 3469, 3739, 4027, 4349, 4703, 5087, 5503, 5953, 6427, 6949, 7517, 8123,
    8783, 9497, 10273, 11113, 12011, 12983, 14033, 15173, 16411, 17749, 19183, 20753, 22447};
  for (size_t count : counts)
    if (count >= n) return count;
  __tenet_unmodelled("an unordered container with so many buckets");
  return 0;
}

template <class T> struct __hashed_entry {
  size_t code;
  size_t width; // its container's count of buckets
  T value;
  template <class... A>
  __hashed_entry(size_t c, size_t w, A &&...args) : code(c), width(w), value(static_cast<A &&>(args)...) {}
};

// Rehashing changes the count of buckets, which invalidates every iterator but the end.
template <class T> struct __hashed_place {
  typedef T value_type;
  typedef T &reference;
  typedef const T &constant;
  static constexpr bool leaps = false;

  __list_place<__hashed_entry<T>> at;
  size_t width = 0;

  size_t present_width() const { return at.link->ring == at.link ? 0 : at.element().width; }
  void check() const {
    if (at.link) __tenet_in_bounds(width == present_width(), "an iterator is used after a rehash has invalidated it");
  }
  T &element() const {
    check();
    return at.element().value;
  }
  void move(ptrdiff_t step) {
    check();
    __tenet_require(step > 0, "a forward iterator is moved back");
    at.move(step);
    width = present_width();
  }
  bool equals(const __hashed_place &other) const {
    check();
    other.check();
    return at.equals(other.at);
  }
};

template <class K, class T, class Hash, class Equal, bool Repeats> class __hashed {
  typedef list<__hashed_entry<T>> chain;
  chain entries;
  __link **buckets = nullptr; // the first entry of each; null until there are two
  size_t width = 1;
  Hash hasher;
  Equal same;

  // No run knows the hash of an address. All go in one bucket, as they came or else in the reverse of that.
  static constexpr bool by_address = __is_address<K> && __same<Hash, hash<K>>;
  bool oldest_first = false;

  static __hashed_entry<T> &entry(__link *l) { return static_cast<__node<__hashed_entry<T>> *>(l)->value; }
  __link *ring() const { return entries.end().__at.link; }
  bool is_in(__link *l, size_t bucket) const { return l != ring() && entry(l).code % width == bucket; }

  size_t code_of(const K &key) const {
    if constexpr (by_address)
      return 0;
    else
      return const_cast<Hash &>(hasher)(key);
  }

  // Whether libstdc++ takes equal keys with different hashes for the same depends on how the hash is declared.
  bool holds(__link *l, const K &key, size_t code) const {
    if (!const_cast<Equal &>(same)(key, __key<K, T>::of(entry(l).value))) return false;
    __tenet_require(entry(l).code == code, "keys that are equal have different hashes");
    return true;
  }

  __link *search(const K &key, size_t code) const {
    size_t bucket = code % width;
    for (__link *l = buckets ? buckets[bucket] : nullptr; l && is_in(l, bucket); l = l->after)
      if (holds(l, key, code)) return l;
    return ring();
  }

  void allocate(size_t n) {
    __builtin_free(buckets);
    buckets = n > 1 ? (__link **)__builtin_calloc(n, sizeof(__link *)) : nullptr;
    width = n;
  }

  // Where keys repeat, entries that followed each other into one bucket stay in their order.
  void rebuild(size_t n) {
    allocate(n);
    for (__link *l = ring()->after; l != ring(); l = l->after) entry(l).width = n;
    if (by_address) return index();
    chain old(std::move(entries));
    for (__link *previous = nullptr; !old.empty();) {
      __link *l = old.begin().__at.link;
      size_t bucket = entry(l).code % width;
      bool stays_behind = Repeats && previous && is_in(previous, bucket);
      __link *place = stays_behind ? previous->after : buckets[bucket] ? buckets[bucket] : ring()->after;
      entries.splice(chain::__at(place), old, old.begin());
      if (!stays_behind) buckets[bucket] = l;
      previous = l;
    }
  }

  // Fills empty buckets from entries that are in order.
  void index() {
    for (__link *l = ring()->before; l != ring(); l = l->before) buckets[entry(l).code % width] = l;
  }

  void make_room(size_t added) {
    size_t needed = size() + added;
    if (!added || (buckets && needed <= width)) return;
    if (!buckets && needed < 11) needed = 11;
    rebuild(std::__bucket_count_from(needed + 1 > 2 * width ? needed + 1 : 2 * width));
  }

  __hashed_place<T> place(__link *l) const {
    __hashed_place<T> p;
    p.at.go(l);
    p.width = p.present_width();
    return p;
  }

 public:
  typedef K key_type;
  typedef __iterator<__hashed_place<T>, __same<K, T>> iterator;
  typedef __iterator<__hashed_place<T>, true> const_iterator;
  static constexpr bool __repeats = Repeats;
  __tenet_container(T)

  __hashed() : hasher(), same() {}
  explicit __hashed(size_t n, const Hash &h = Hash(), const Equal &e = Equal()) : hasher(h), same(e) {
    if (n) allocate(std::__bucket_count_from(n));
  }
  __tenet_over_iterators __hashed(I first, I last, size_t n = 0, const Hash &h = Hash(), const Equal &e = Equal())
      : __hashed(Repeats ? std::max(n, std::__length(first, last)) : n, h, e) {
    __add_all(first, last);
  }
  __hashed(initializer_list<T> items, size_t n = 0, const Hash &h = Hash(), const Equal &e = Equal())
      : __hashed(items.begin(), items.end(), n, h, e) {}
  __hashed(const __hashed &other) : entries(other.entries), hasher(other.hasher), same(other.same) {
    allocate(other.width);
    index();
  }
  __hashed(__hashed &&other) : hasher(other.hasher), same(other.same) { __swap_entries(other); }
  ~__hashed() { __builtin_free(buckets); }
  __hashed &operator=(__hashed other) {
    swap(other);
    return *this;
  }
  void __swap_entries(__hashed &other) {
    entries.swap(other.entries);
    std::swap(buckets, other.buckets);
    std::swap(width, other.width);
  }
  void swap(__hashed &other) {
    __swap_entries(other);
    std::swap(hasher, other.hasher);
    std::swap(same, other.same);
  }

  size_t size() const { return entries.size(); }
  iterator begin() { return iterator(place(ring()->after)); }
  iterator end() { return iterator(place(ring())); }
  const_iterator begin() const { return const_iterator(place(ring()->after)); }
  const_iterator end() const { return const_iterator(place(ring())); }

  size_t bucket_count() const { return width; }
  void reserve(size_t n) { rehash(n); }
  void rehash(size_t n) {
    n = std::__bucket_count_from(n > size() ? n : size() + 1);
    if (n != width) rebuild(n);
  }
  void clear() {
    entries.clear();
    allocate(width);
  }

  iterator __find(const K &key) const { return iterator(place(search(key, code_of(key)))); }
  pair<iterator, iterator> __range(const K &key) const {
    size_t code = code_of(key);
    __link *first = search(key, code), *last = first;
    while (last != ring() && entry(last).code == code && holds(last, key, code)) last = last->after;
    return {iterator(place(first)), iterator(place(last))};
  }

  template <class... A> pair<iterator, bool> __add(const K &key, const const_iterator *hint, A &&...args) {
    if (hint) (void)(*hint == end());
    if (hint && Repeats) __tenet_unmodelled("a hint to an unordered container whose keys repeat");
    size_t code = code_of(key);
    __link *next = search(key, code);
    if (!Repeats && next != ring()) return {iterator(place(next)), false};
    make_room(1);
    if (Repeats) next = search(key, code);
    if (by_address && size() < 2) oldest_first = size() == 1 && __tenet_any(bool);
    __link *&first = buckets[code % width];
    if (next == ring() && !oldest_first) next = first ? first : ring()->after;
    __link *l = entries.emplace(chain::__at(next), code, width, static_cast<A &&>(args)...).__at.link;
    if (!first || first == next) first = l;
    return {iterator(place(l)), true};
  }
  template <class I> void __add_all(I first, I last) {
    if (Repeats) make_room(std::__length(first, last));
    for (; first != last; ++first) {
      T made(*first);
      __add(__key<K, T>::of(made), nullptr, std::move(made));
    }
  }

  iterator __erase(const_iterator at) {
    __tenet_not_end(at != end());
    __link *l = at.__at.at.link;
    size_t bucket = entry(l).code % width;
    if (buckets[bucket] == l) buckets[bucket] = is_in(l->after, bucket) ? l->after : nullptr;
    return iterator(place(entries.erase(chain::__at(l)).__at.link));
  }

  // Two are equal whatever the order of their entries.
  size_t __copies_of(const T &x) const {
    size_t n = 0;
    for (auto range = __range(__key<K, T>::of(x)); range.first != range.second; ++range.first) n += *range.first == x;
    return n;
  }
  bool operator==(const __hashed &other) const {
    if (size() != other.size()) return false;
    for (const T &x : *this)
      if (!other.__copies_of(x) || other.__copies_of(x) != __copies_of(x)) return false;
    return true;
  }
  bool operator!=(const __hashed &other) const { return !(*this == other); }
};
}
