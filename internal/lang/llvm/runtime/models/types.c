// Types at run time, as the Itanium C++ ABI describes them. Linking leaves one description of each type.

struct __r_base {
  void *type;
  long flags; // 1 if virtual, 2 if public, and above the low byte the offset, or where the table has it
};

struct __r_type {
  void **kind;
  const char *name;
  union {
    void *base; // the only one, public and at offset 0
    struct {
      unsigned flags, count;
    } bases; // which follow
    struct {
      unsigned qualifiers;
      void *pointee;
    } pointer;
  };
};

_Bool __r_is_pointer(struct __r_type *t) { return t->kind - 2 == __address__ZTVN10__cxxabiv119__pointer_type_infoE(); }

// A search among the parts of an object for those of one type.
struct __r_search {
  struct __r_type *wanted;
  struct __r_type *inner; // if not null, only a part counts that has a public base of this type at "at"
  char *at;
  _Bool exact; // only the part at "at" counts
  char *found;
  int count;
  _Bool is_public;
};

void __r_search_bases(struct __r_search *s, struct __r_type *t, char *object, _Bool is_public) {
  if (t == s->wanted) {
    struct __r_search inside = {s->inner, 0, s->at, 1};
    if (s->inner) __r_search_bases(&inside, t, object, 1);
    if ((s->inner && !inside.is_public) || (s->exact && object != s->at)) return;
    if (!s->count || s->found != object) s->count++;
    s->found = object;
    s->is_public |= is_public;
  } else if (t->kind - 2 == __address__ZTVN10__cxxabiv120__si_class_type_infoE()) {
    __r_search_bases(s, (struct __r_type *)t->base, object, is_public);
  } else if (t->kind - 2 == __address__ZTVN10__cxxabiv121__vmi_class_type_infoE()) {
    struct __r_base *bases = (struct __r_base *)(&t->bases + 1);
    for (unsigned i = 0; i < t->bases.count; i++) {
      long flags = bases[i].flags, offset = flags >> 8;
      if (object && (flags & 1)) offset = *(long *)(*(char **)object + offset);
      __r_search_bases(s, (struct __r_type *)bases[i].type, object ? object + offset : object, is_public && (flags & 2));
    }
  }
}

// First down from the object's own part, and then across the whole.
// Models: __dynamic_cast
void *__r_dynamic_cast(char *object, struct __r_type *from, struct __r_type *to) {
  char *table = *(char **)object, *whole = object + ((long *)table)[-2];
  struct __r_type *actual = ((struct __r_type **)table)[-1];
  struct __r_search down = {to, from, object}, source = {from, 0, object, 1}, across = {to};
  __r_search_bases(&down, actual, whole, 1);
  if (down.count == 1) return down.found;
  __r_search_bases(&source, actual, whole, 1);
  __r_search_bases(&across, actual, whole, 1);
  return source.is_public && across.count == 1 && across.is_public ? across.found : (char *)0;
}

// std::make_shared asks this of a type that is not its own tag.
// Models: _ZNSt19_Sp_make_shared_tag5_S_eqERKSt9type_info
_Bool __r_is_shared_tag(void) { return 0; }
