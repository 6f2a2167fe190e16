// The rarer part of <algorithm>.
#include <numeric>

namespace std {
template <class T> T __gcd(T a, T b) { return std::gcd(a, b); }

template <class T> pair<const T &, const T &> minmax(const T &a, const T &b) { return {b < a ? b : a, b < a ? a : b}; }
template <class I, class Less = less<>> pair<I, I> minmax_element(I first, I last, Less before = Less()) {
  I most = first;
  for (I i = first; i != last; ++i)
    if (!before(*i, *most)) most = i;
  return {std::min_element(first, last, before), most};
}

template <class I, class O> O copy_n(I i, ptrdiff_t n, O out) { return std::copy(i, std::next(i, n), out); }
template <class O, class F> O generate_n(O out, ptrdiff_t n, F f) {
  for (; n > 0; n--, ++out) *out = f();
  return out;
}
template <class I, class O> O copy_backward(I first, I i, O out) {
  while (i != first) *--out = *--i;
  return out;
}
template <class I, class O> O move_backward(I first, I i, O out) {
  while (i != first) *--out = std::move(*--i);
  return out;
}
template <class I, class O> O reverse_copy(I first, I i, O out) {
  for (; i != first; ++out) *out = *--i;
  return out;
}
template <class I, class J> J swap_ranges(I i, I last, J j) {
  for (; i != last; ++i, ++j) swap(*i, *j);
  return j;
}
template <class I, class P, class T> void replace_if(I i, I last, P wanted, const T &fresh) {
  for (; i != last; ++i)
    if (wanted(*i)) *i = fresh;
}

template <class I, class Same = equal_to<>> I adjacent_find(I i, I last, Same same = Same()) {
  for (I previous = i; i != last && ++i != last; previous = i)
    if (same(*previous, *i)) return previous;
  return last;
}
template <class I, class J> pair<I, J> mismatch(I i, I last, J j) {
  while (i != last && *i == *j) ++i, ++j;
  return {i, j};
}
template <class I, class J> I search(I i, I last, J first, J end) {
  for (ptrdiff_t spare = std::distance(i, last) - std::distance(first, end); spare >= 0; spare--, ++i)
    if (std::equal(first, end, i)) return i;
  return last;
}
template <class I, class J> bool is_permutation(I first, I last, J j) {
  for (I i = first; i != last; ++i)
    if (std::count(first, last, *i) != std::count(j, std::next(j, std::distance(first, last)), *i)) return false;
  return true;
}
template <class I, class T, class Less = less<>> pair<I, I> equal_range(I first, I last, const T &x, Less before = Less()) {
  return {std::lower_bound(first, last, x, before), std::upper_bound(first, last, x, before)};
}

// To sort is one of the results that each of these allows.
template <class I, class Less = less<>> void nth_element(I first, I, I last, Less before = Less()) { std::sort(first, last, before); }
template <class I, class Less = less<>> void partial_sort(I first, I, I last, Less before = Less()) { std::sort(first, last, before); }
template <class I, class Less = less<>> void inplace_merge(I first, I, I last, Less before = Less()) { std::stable_sort(first, last, before); }
template <class I, class Less = less<>> void sort_heap(I first, I last, Less before = Less()) {
  for (; first != last; --last) std::pop_heap(first, last, before);
}
template <class I, class Less = less<>> bool is_heap(I first, I last, Less before = Less()) {
  for (ptrdiff_t i = 1; i < last - first; i++)
    if (before(first[(i - 1) / 2], first[i])) return false;
  return true;
}
template <class I> bool prev_permutation(I first, I last) { return std::next_permutation(first, last, greater<>()); }
template <class I, class P> I partition_point(I i, I last, P wanted) { return std::find_if_not(i, last, wanted); }
template <class I, class P> I stable_partition(I out, I last, P wanted) {
  for (I i = out; i != last; ++i)
    if (wanted(*i)) out = std::rotate(out, i, std::next(i));
  return out;
}

// Walks two sorted ranges, and copies what is only in the first, in both, or only in the second.
template <class I, class J, class O> O __combine(I i, I i_last, J j, J j_last, O out, bool first, bool both, bool second) {
  while (i != i_last || j != j_last) {
    bool left = j == j_last || (i != i_last && !(*j < *i)), right = i == i_last || (j != j_last && !(*i < *j));
    if (left && (right ? both : first)) *out = *i, ++out;
    if (!left && second) *out = *j, ++out;
    if (left) ++i;
    if (right) ++j;
  }
  return out;
}
#define __tenet_set_operation(name, ...) \
  template <class I, class J, class O> O name(I i, I i_last, J j, J j_last, O out) { return std::__combine(i, i_last, j, j_last, out, __VA_ARGS__); }
__tenet_set_operation(set_union, true, true, true)
__tenet_set_operation(set_intersection, false, true, false)
__tenet_set_operation(set_difference, true, false, false)
__tenet_set_operation(set_symmetric_difference, true, false, true)

template <class I, class J> bool includes(I i, I i_last, J j, J j_last) {
  for (; i != i_last && j != j_last && !(*j < *i); ++i)
    if (!(*i < *j)) ++j;
  return j == j_last;
}
}
