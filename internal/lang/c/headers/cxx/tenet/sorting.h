// The part of <algorithm> that sorts, or works on sorted ranges. Where the standard leaves the order of equivalent
// elements open, it is that of libstdc++.
#include <tenet/heap.h>

namespace std {
template <class I, class Less = less<>> I is_sorted_until(I i, I last, Less before = Less()) {
  std::__require_irreflexive(i, last, before);
  for (I previous = i; i != last && ++i != last; previous = i)
    if (before(*i, *previous)) break;
  return i;
}
template <class I, class Less = less<>> bool is_sorted(I first, I last, Less before = Less()) {
  return std::is_sorted_until(first, last, before) == last;
}

template <class I, class Less> void __insertion_sort(I first, I last, Less &before) {
  for (I i = first; i != last; ++i) {
    if (i == first) continue;
    __value_of<I> x = std::move(*i);
    I hole = i;
    for (; hole != first && before(x, *std::prev(hole)); --hole) *hole = std::move(*std::prev(hole));
    *hole = std::move(x);
  }
}

// Partitions around the median of three, which it puts first, and returns the start of the upper part.
template <class I, class Less> I __split(I first, I last, Less &before) {
  I a = first + 1, b = first + (last - first) / 2, c = last - 1;
  if (before(*a, *b))
    std::iter_swap(first, before(*b, *c) ? b : before(*a, *c) ? c : a);
  else
    std::iter_swap(first, before(*a, *c) ? a : before(*b, *c) ? c : b);
  for (I low = first + 1, high = last;; ++low) {
    while (before(*low, *first)) ++low;
    for (--high; before(*first, *high);) --high;
    if (!(low < high)) return low;
    std::iter_swap(low, high);
  }
}

// How often a range may be split before a heap takes over.
inline int __patience(size_t n) { return n > 1 ? 2 + std::__patience(n / 2) : 0; }

// Gathers the least elements in a heap that ends at "middle".
template <class I, class Less> void __select(I first, I middle, I last, Less &before) {
  std::make_heap(first, middle, before);
  for (I i = middle; i != last; ++i)
    if (before(*i, *first)) std::__replace_top(first, middle - first, i, before);
}

template <class I, class Less = less<>> void partial_sort(I first, I middle, I last, Less before = Less()) {
  std::__length(middle, last);
  std::__require_irreflexive(first, last, before);
  std::__select(first, middle, last, before);
  std::sort_heap(first, middle, before);
}

// Leaves pieces of at most 16 elements unsorted.
template <class I, class Less> void __sort_roughly(I first, I last, int patience, Less &before) {
  while (last - first > 16) {
    if (patience-- == 0) return std::partial_sort(first, last, last, before);
    I cut = std::__split(first, last, before);
    std::__sort_roughly(cut, last, patience, before);
    last = cut;
  }
}

template <class I, class Less = less<>> void stable_sort(I first, I last, Less before = Less()) {
  if (!std::__length(first, last)) return;
  std::__insertion_sort(std::__unwrap(first), std::__unwrap(last), before);
  std::__require_strict_weak_order(std::__unwrap(first), std::__unwrap(last), before);
}

template <class I, class Less = less<>> void sort(I first, I last, Less before = Less()) {
  size_t n = std::__length(first, last);
  std::__require_irreflexive(std::__unwrap(first), std::__unwrap(last), before);
  std::__sort_roughly(std::__unwrap(first), std::__unwrap(last), std::__patience(n), before);
  std::stable_sort(first, last, before);
}

template <class I, class Less = less<>> void nth_element(I first, I nth, I last, Less before = Less()) {
  size_t n = std::__length(first, nth) + std::__length(nth, last);
  std::__require_irreflexive(first, last, before);
  if (nth == last) return;
  for (int patience = std::__patience(n); last - first > 3;) {
    if (patience-- == 0) {
      std::__select(first, nth + 1, last, before);
      return std::iter_swap(first, nth);
    }
    I cut = std::__split(first, last, before);
    (cut <= nth ? first : last) = cut;
  }
  std::stable_sort(first, last, before);
}

// A long range is halved as libstdc++ does it. What is left must be partitioned.
template <class I, class P> I partition_point(I first, I last, P wanted) {
  for (ptrdiff_t n; (n = std::__length(first, last)) > __longest_checked;) {
    I middle = std::next(first, n / 2);
    if (wanted(*middle))
      first = ++middle;
    else
      last = middle;
  }
  I point = std::find_if_not(first, last, wanted);
  __tenet_require(std::none_of(point, last, wanted), "a binary search is given a range that is not sorted");
  return point;
}
template <class I, class T, class Less = less<>> I lower_bound(I first, I last, const T &x, Less before = Less()) {
  return std::partition_point(first, last, [&x, &before](auto &&y) { return before(y, x); });
}
template <class I, class T, class Less = less<>> I upper_bound(I first, I last, const T &x, Less before = Less()) {
  return std::partition_point(first, last, [&x, &before](auto &&y) { return !before(x, y); });
}
template <class I, class T, class Less = less<>>
pair<I, I> equal_range(I first, I last, const T &x, Less before = Less()) {
  return {std::lower_bound(first, last, x, before), std::upper_bound(first, last, x, before)};
}
template <class I, class T, class Less = less<>> bool binary_search(I first, I last, const T &x, Less before = Less()) {
  pair<I, I> range = std::equal_range(first, last, x, before);
  return range.first != last && !before(x, *range.first);
}

template <class I, class Less> void __require_ordered(I first, I last, Less &before) {
  std::__require_irreflexive(first, last, before);
  std::__require_sorted(first, last, before);
}

template <class I, class J, class O, class Less = less<>>
O merge(I i, I i_last, J j, J j_last, O out, Less before = Less()) {
  std::__require_ordered(i, i_last, before);
  std::__require_ordered(j, j_last, before);
  for (; i != i_last && j != j_last; ++out) {
    if (before(*j, *i))
      *out = *j, ++j;
    else
      *out = *i, ++i;
  }
  return std::copy(j, j_last, std::copy(i, i_last, out));
}

template <class I, class Less = less<>> void inplace_merge(I first, I middle, I last, Less before = Less()) {
  std::__require_ordered(first, middle, before);
  std::__require_ordered(middle, last, before);
  std::stable_sort(first, last, before);
}

// Walks two sorted ranges, and copies what is only in the first, in both, or only in the second.
template <class I, class J, class O, class Less>
O __combine(I i, I i_last, J j, J j_last, O out, Less &before, bool first, bool both, bool second) {
  std::__require_ordered(i, i_last, before);
  std::__require_ordered(j, j_last, before);
  while (i != i_last || j != j_last) {
    bool left = j == j_last || (i != i_last && !before(*j, *i));
    bool right = i == i_last || (j != j_last && !before(*i, *j));
    if (left && (right ? both : first)) *out = *i, ++out;
    if (!left && second) *out = *j, ++out;
    if (left) ++i;
    if (right) ++j;
  }
  return out;
}
#define __tenet_set_operation(name, ...)                              \
  template <class I, class J, class O, class Less = less<>>           \
  O name(I i, I i_last, J j, J j_last, O out, Less before = Less()) { \
    return std::__combine(i, i_last, j, j_last, out, before, __VA_ARGS__); \
  }
__tenet_set_operation(set_union, true, true, true)
__tenet_set_operation(set_intersection, false, true, false)
__tenet_set_operation(set_difference, true, false, false)
__tenet_set_operation(set_symmetric_difference, true, false, true)

template <class I, class J, class Less = less<>> bool includes(I i, I i_last, J j, J j_last, Less before = Less()) {
  std::__require_ordered(i, i_last, before);
  std::__require_ordered(j, j_last, before);
  for (; i != i_last && j != j_last && !before(*j, *i); ++i)
    if (!before(*i, *j)) ++j;
  return j == j_last;
}

template <class I, class Less = less<>> bool next_permutation(I first, I last, Less before = Less()) {
  std::__require_irreflexive(first, last, before);
  ptrdiff_t n = std::__length(first, last), i = n - 2, j = n - 1;
  while (i >= 0 && !before(first[i], first[i + 1])) i--;
  if (i >= 0) {
    while (!before(first[i], first[j])) j--;
    std::iter_swap(first + i, first + j);
  }
  if (n > 0) std::reverse(first + (i + 1), last);
  return i >= 0;
}
template <class I, class Less = less<>> bool prev_permutation(I first, I last, Less before = Less()) {
  return std::next_permutation(first, last, [&before](auto &&a, auto &&b) { return before(b, a); });
}
}
