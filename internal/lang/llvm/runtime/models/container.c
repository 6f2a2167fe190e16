// What the containers keep out of line.

// A node of a red-black tree. The header's parent is the root, and its children are the first and the last node.
struct __r_node {
  int black;
  struct __r_node *parent, *child[2];
};

// The next node toward one side. Before the header comes the last node, and after that the header.
struct __r_node *__r_neighbour(struct __r_node *x, int side) {
  if (!side && !x->black && x->parent->parent == x) return x->child[1];
  if (x->child[side]) {
    for (x = x->child[side]; x->child[!side];) x = x->child[!side];
    return x;
  }
  struct __r_node *up = x->parent;
  for (; x == up->child[side]; up = up->parent) x = up;
  return x->child[side] == up ? x : up;
}

// Models: _ZSt18_Rb_tree_incrementPSt18_Rb_tree_node_base _ZSt18_Rb_tree_incrementPKSt18_Rb_tree_node_base
void *__r_next_node(struct __r_node *x) { return __r_neighbour(x, 1); }

// Models: _ZSt18_Rb_tree_decrementPSt18_Rb_tree_node_base _ZSt18_Rb_tree_decrementPKSt18_Rb_tree_node_base
void *__r_previous_node(struct __r_node *x) { return __r_neighbour(x, 0); }

// Hangs a subtree, which may be empty, where another hung.
void __r_transplant(struct __r_node *header, struct __r_node *old, struct __r_node *fresh) {
  struct __r_node *up = old->parent;
  if (up == header)
    header->parent = fresh;
  else
    up->child[old == up->child[1]] = fresh;
  if (fresh) fresh->parent = up;
}

// Moves a node down to one side.
void __r_rotate(struct __r_node *header, struct __r_node *x, int side) {
  struct __r_node *y = x->child[!side];
  x->child[!side] = y->child[side];
  if (y->child[side]) y->child[side]->parent = x;
  __r_transplant(header, x, y);
  y->child[side] = x;
  x->parent = y;
}

_Bool __r_is_black(struct __r_node *x) { return !x || x->black; }

// Insertion and removal follow Cormen, Leiserson, Rivest and Stein, chapter 13.
// Models: _ZSt29_Rb_tree_insert_and_rebalancebPSt18_Rb_tree_node_baseS0_RS_
void __r_insert_node(_Bool left, struct __r_node *x, struct __r_node *up, struct __r_node *header) {
  x->black = 0;
  x->parent = up;
  x->child[0] = x->child[1] = 0;
  if (up == header) {
    header->parent = header->child[0] = header->child[1] = x;
  } else {
    up->child[!left] = x;
    if (header->child[!left] == up) header->child[!left] = x;
  }
  while (x != header->parent && !x->parent->black) {
    struct __r_node *grand = x->parent->parent;
    int side = x->parent == grand->child[1];
    struct __r_node *uncle = grand->child[!side];
    if (!__r_is_black(uncle)) {
      x->parent->black = uncle->black = 1;
      grand->black = 0;
      x = grand;
      continue;
    }
    if (x == x->parent->child[!side]) {
      x = x->parent;
      __r_rotate(header, x, side);
    }
    x->parent->black = 1;
    grand->black = 0;
    __r_rotate(header, grand, !side);
  }
  header->parent->black = 1;
}

// Mends a tree in which the paths through x, a child of "up", are one black node short.
void __r_restore_black(struct __r_node *header, struct __r_node *x, struct __r_node *up) {
  while (x != header->parent && __r_is_black(x)) {
    int side = x != up->child[0];
    struct __r_node *sibling = up->child[!side];
    if (!sibling->black) {
      sibling->black = 1;
      up->black = 0;
      __r_rotate(header, up, side);
      sibling = up->child[!side];
    }
    if (__r_is_black(sibling->child[0]) && __r_is_black(sibling->child[1])) {
      sibling->black = 0;
      x = up;
      up = up->parent;
      continue;
    }
    if (__r_is_black(sibling->child[!side])) {
      sibling->child[side]->black = 1;
      sibling->black = 0;
      __r_rotate(header, sibling, !side);
      sibling = up->child[!side];
    }
    sibling->black = up->black;
    up->black = sibling->child[!side]->black = 1;
    __r_rotate(header, up, side);
    x = header->parent;
  }
  if (x) x->black = 1;
}

// Models: _ZSt28_Rb_tree_rebalance_for_erasePSt18_Rb_tree_node_baseRS_
void *__r_remove_node(struct __r_node *z, struct __r_node *header) {
  _Bool alone = header->child[0] == header->child[1];
  struct __r_node *ends[2];
  for (int side = 0; side < 2; side++)
    ends[side] = alone ? header : header->child[side] == z ? __r_neighbour(z, !side) : header->child[side];
  struct __r_node *x = z->child[!z->child[0]], *up = z->parent;
  int was_black = z->black;
  if (z->child[0] && z->child[1]) {
    struct __r_node *next = __r_neighbour(z, 1);
    was_black = next->black;
    x = next->child[1];
    up = next;
    if (next->parent != z) {
      up = next->parent;
      __r_transplant(header, next, x);
      next->child[1] = z->child[1];
      next->child[1]->parent = next;
    }
    __r_transplant(header, z, next);
    next->child[0] = z->child[0];
    next->child[0]->parent = next;
    next->black = z->black;
  } else {
    __r_transplant(header, z, x);
  }
  header->child[0] = ends[0];
  header->child[1] = ends[1];
  if (was_black) __r_restore_black(header, x, up);
  return z;
}

// A node of a list, which is a ring.
struct __r_link {
  struct __r_link *next, *previous;
};

void __r_join_links(struct __r_link *first, struct __r_link *second) {
  first->next = second;
  second->previous = first;
}

// Models: _ZNSt8__detail15_List_node_base7_M_hookEPS0_
void __r_hook(struct __r_link *x, struct __r_link *before) {
  __r_join_links(before->previous, x);
  __r_join_links(x, before);
}

// Models: _ZNSt8__detail15_List_node_base9_M_unhookEv
void __r_unhook(struct __r_link *x) { __r_join_links(x->previous, x->next); }

// Models: _ZNSt8__detail15_List_node_base11_M_transferEPS0_S1_
void __r_transfer(struct __r_link *before, struct __r_link *first, struct __r_link *end) {
  if (before == end || first == end) return;
  struct __r_link *last = end->previous;
  __r_join_links(first->previous, end);
  __r_join_links(before->previous, first);
  __r_join_links(last, before);
}

// Models: _ZNSt8__detail15_List_node_base10_M_reverseEv
void __r_reverse_links(struct __r_link *head) {
  struct __r_link *x = head;
  do {
    struct __r_link *next = x->next;
    x->next = x->previous;
    x->previous = next;
    x = next;
  } while (x != head);
}

// Models: _ZNSt8__detail15_List_node_base4swapERS0_S1_
void __r_swap_lists(struct __r_link *a, struct __r_link *b) {
  struct __r_link held = {&held, &held};
  if (a == b) return;
  __r_transfer(&held, a->next, a);
  __r_transfer(a, b->next, b);
  __r_transfer(b, held.next, &held);
}

// When a hash table grows. The numbers of buckets are the library's, so that elements come in its order.
struct __r_policy {
  float load;
  __size limit;
};

const unsigned short __r_primes[] = {
    2,    3,    5,    7,    11,   13,   17,   19,   23,   29,   31,   37,   41,   43,   47,   53,   59,
    61,   67,   71,   73,   79,   83,   89,   97,   103,  109,  113,  127,  137,  139,  149,  157,  167,
    179,  193,  199,  211,  227,  241,  257,  277,  293,  313,  337,  359,  383,  409,  439,  467,  503,
    541,  577,  619,  661,  709,  761,  823,  887,  953,  1031, 1109, 1193, 1289, 1381, 1493, 1613, 1741,
    1879, 2029, 2179, 2357, 2549, 2753, 2971, 3209, 3469, 3739, 4027, 4349, 4703, 5087};

// Models: _ZNKSt8__detail20_Prime_rehash_policy11_M_next_bktEm
__size __r_next_buckets(struct __r_policy *p, __size least) {
  if (!least) return 1;
  if (least > 5087) __tenet_unmodelled("a hash table of more than 5087 buckets");
  int i = 0;
  while (__r_primes[i] < least) i++;
  p->limit = __r_primes[i] * (double)p->load;
  return __r_primes[i];
}

struct __r_growth {
  _Bool grows;
  __size buckets;
};

// Models: _ZNKSt8__detail20_Prime_rehash_policy14_M_need_rehashEmmm
void __r_need_rehash(struct __r_policy *p, __size buckets, __size held, __size added, struct __r_growth *answer) {
  __size count = held + added;
  answer->grows = 0;
  answer->buckets = 0;
  if (count <= p->limit) return;
  double needed = (!p->limit && count < 11 ? 11 : count) / (double)p->load;
  if (needed < buckets) {
    p->limit = buckets * (double)p->load;
    return;
  }
  __size least = (__size)needed + 1;
  answer->grows = 1;
  answer->buckets = __r_next_buckets(p, least > 2 * buckets ? least : 2 * buckets);
}

// Austin Appleby's MurmurHash64A.
// Models: _ZSt11_Hash_bytesPKvmm
unsigned long __r_hash_bytes(const unsigned char *bytes, unsigned long length, unsigned long seed) {
  const unsigned long factor = 0xc6a4a7935bd1e995ULL;
  unsigned long hash = seed ^ length * factor;
  for (unsigned long at = 0; at < length; at += 8) {
    unsigned long word = 0, width = length - at < 8 ? length - at : 8;
    for (unsigned long i = 0; i < width; i++) word |= (unsigned long)bytes[at + i] << 8 * i;
    if (width == 8) {
      word *= factor;
      word = (word ^ word >> 47) * factor;
    }
    hash = (hash ^ word) * factor;
  }
  hash = (hash ^ hash >> 47) * factor;
  return hash ^ hash >> 47;
}

struct __r_string {
  char *text;
  __size length;
  union {
    char local[16];
    __size capacity;
  };
};

void __r_make_string(struct __r_string *s, const char *text, __size length) {
  s->text = length < sizeof s->local ? s->local : (char *)__tenet_new(length + 1);
  if (length >= sizeof s->local) s->capacity = length;
  s->length = length;
  __tenet_copy(s->text, text, length);
  s->text[length] = 0;
}

// The library orders the addresses to see if a text lies outside the string, which the core can tell only for one object.
// Models: _ZNKSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEE11_M_disjunctEPKc
_Bool __r_is_outside(struct __r_string *s, const char *text) {
  for (__size i = 0; i <= s->length; i++) {
    if (text == s->text + i) return 0;
  }
  return 1;
}

// Models: _ZNSt13random_device7_M_init* _ZNSt13random_device7_M_finiEv
void __r_random_device(void) {}

// Models: _ZNSt13random_device9_M_getvalEv
unsigned __r_random(void) { return __tenet_any(unsigned); }
