#include <tenet/iterator.h>

namespace std {
template <class I, class Less = less<>> void push_heap(I first, I last, Less before = Less()) {
  for (ptrdiff_t i = last - first - 1; i > 0 && before(first[(i - 1) / 2], first[i]); i = (i - 1) / 2)
    std::swap(first[(i - 1) / 2], first[i]);
}

template <class I, class Less = less<>> void pop_heap(I first, I last, Less before = Less()) {
  ptrdiff_t n = last - first - 1;
  if (n > 0) std::swap(first[0], first[n]);
  for (ptrdiff_t i = 0, child; (child = 2 * i + 1) < n; i = child) {
    if (child + 1 < n && !before(first[child + 1], first[child])) child++;
    if (before(first[child], first[i])) return;
    std::swap(first[i], first[child]);
  }
}

template <class I, class Less = less<>> void make_heap(I first, I last, Less before = Less()) {
  for (I i = first; i != last;) std::push_heap(first, ++i, before);
}
}
