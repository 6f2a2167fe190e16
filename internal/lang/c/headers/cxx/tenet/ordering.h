// What the library requires of a comparison and of a sorted range. libstdc++ takes both on trust, and may run off
// the end of a range if they do not hold.
#include <tenet/iterator.h>

#define __tenet_orders(holds) __tenet_require(holds, "a comparison is no strict weak order")

namespace std {
// A search or a step on a heap is not checked on a longer range, since that would cost more than the operation.
constexpr ptrdiff_t __longest_checked = 64;

template <class I, class Less> void __require_sorted(I i, I last, Less &before) {
  for (I previous = i; i != last && ++i != last; previous = i)
    __tenet_require(!before(*i, *previous), "a range that must be sorted is not");
}

template <class I, class Less> void __require_irreflexive(I i, I last, Less &before) {
  if constexpr (!__is_plain_order<Less, __value_of<I>>)
    for (; i != last; ++i) __tenet_orders(!before(*i, *i));
}

// A strict weak order cuts a range that it has sorted into runs of equivalent elements, each before all later ones.
// Each element is held against the next 32.
template <class I, class Less> void __require_strict_weak_order(I i, I last, Less &before) {
  if constexpr (!__is_plain_order<Less, __value_of<I>>) {
    for (; i != last; ++i) {
      bool in_later_run = false;
      I j = i, previous = i;
      for (int n = 0; n <= 32 && j != last; n++, previous = j, ++j) {
        if (!in_later_run) in_later_run = before(*previous, *j);
        __tenet_orders(!before(*j, *i) && bool(before(*i, *j)) == in_later_run);
      }
    }
  }
}
}
