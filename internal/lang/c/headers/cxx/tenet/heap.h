// Heaps. Each step is the one that libstdc++ takes, so that equivalent elements come out in the same order.
#include <tenet/ordering.h>

namespace std {
template <class I, class Less = less<>> I is_heap_until(I first, I last, Less before = Less()) {
  ptrdiff_t n = std::__length(first, last), i = 1;
  while (i < n && !before(first[(i - 1) / 2], first[i])) i++;
  return i < n ? first + i : last;
}
template <class I, class Less = less<>> bool is_heap(I first, I last, Less before = Less()) {
  return std::is_heap_until(first, last, before) == last;
}

template <class I, class Less> void __require_heap(I first, I last, Less &before) {
  if (last - first > __longest_checked) return;
  std::__require_irreflexive(first, last, before);
  __tenet_require(std::is_heap(first, last, before), "a range that must be a heap is not");
}

// Raises a hole, no higher than "top", until x fits in it.
template <class I, class T, class Less> void __sift_up(I first, ptrdiff_t hole, ptrdiff_t top, T &x, Less &before) {
  for (; hole > top && before(first[(hole - 1) / 2], x); hole = (hole - 1) / 2)
    first[hole] = std::move(first[(hole - 1) / 2]);
  first[hole] = std::move(x);
}

// Sinks a hole to the bottom of a heap of n, and then raises it for x.
template <class I, class T, class Less> void __sift_down(I first, ptrdiff_t top, ptrdiff_t n, T &x, Less &before) {
  ptrdiff_t hole = top;
  for (ptrdiff_t child; (child = 2 * hole + 1) < n; hole = child) {
    if (child + 1 < n && !before(first[child + 1], first[child])) child++;
    first[hole] = std::move(first[child]);
  }
  std::__sift_up(first, hole, top, x, before);
}

// Moves the top of a heap of n to "out", whose element joins the heap.
template <class I, class Less> void __replace_top(I first, ptrdiff_t n, I out, Less &before) {
  __value_of<I> x = std::move(*out);
  *out = std::move(*first);
  std::__sift_down(first, 0, n, x, before);
}

template <class I, class Less = less<>> void push_heap(I first, I last, Less before = Less()) {
  __value_of<I> x = std::move(*(last - 1));
  std::__require_heap(first, last - 1, before);
  std::__require_irreflexive(std::addressof(x), std::addressof(x) + 1, before);
  std::__sift_up(first, last - first - 1, 0, x, before);
}

template <class I, class Less = less<>> void pop_heap(I first, I last, Less before = Less()) {
  __tenet_in_bounds(first != last, "an element is removed from an empty heap");
  std::__require_heap(first, last, before);
  if (last - first > 1) std::__replace_top(first, last - first - 1, last - 1, before);
}

template <class I, class Less = less<>> void make_heap(I first, I last, Less before = Less()) {
  ptrdiff_t n = std::__length(first, last);
  std::__require_irreflexive(first, last, before);
  for (ptrdiff_t parent = n / 2 - 1; parent >= 0; parent--) {
    __value_of<I> x = std::move(first[parent]);
    std::__sift_down(first, parent, n, x, before);
  }
}

template <class I, class Less = less<>> void sort_heap(I first, I last, Less before = Less()) {
  std::__require_heap(first, last, before);
  for (ptrdiff_t n = last - first - 1; n > 0; n--) std::__replace_top(first, n, first + n, before);
  std::__require_strict_weak_order(first, last, before);
}
}
