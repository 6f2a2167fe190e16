// Exceptions. The front end does the unwinding, and these keep the objects and say what catches them.

// This stands before each thrown object. Its size keeps the object aligned.
struct __r_header {
  void *type;
  void (*destroy)(void *);
  long owners, unused;
};

// One throw, from its start to the end of its handler. It owns its object.
struct __r_flight {
  void *object;
  void *seen_as; // the part of the object that the handler's type stands for
  void *outer;   // the exception that was being handled when this one was caught
};

__thread struct __r_flight *__r_in_flight;

__thread struct __r_flight *__r_handled;

__thread int __r_uncaught;

struct __r_header *__r_header_of(void *object) { return (struct __r_header *)object - 1; }

// Models: __cxa_allocate_exception
void *__r_allocate_exception(__size size) {
  return (struct __r_header *)__builtin_malloc(sizeof(struct __r_header) + size) + 1;
}

// Any of the standard exceptions fits.
// Models: __tenet_new_exception
void *__r_new_exception(void) { return __r_allocate_exception(32); }

// Models: __cxa_free_exception
void __r_free_exception(void *object) { __builtin_free(__r_header_of(object)); }

// Models: __cxa_init_primary_exception
void *__r_init_exception(void *object, void *type, void (*destroy)(void *)) {
  struct __r_header *h = __r_header_of(object);
  h->type = type;
  h->destroy = destroy;
  h->owners = 0;
  return h;
}

void __r_own_exception(void *object) {
  __tenet_atomic { __r_header_of(object)->owners++; }
}

void __r_release_exception(void *object) {
  struct __r_header *h = __r_header_of(object);
  __tenet_atomic {
    __tenet_give(&h->owners);
    if (--h->owners) return;
    __tenet_take(&h->owners);
  }
  if (h->destroy) h->destroy(object);
  __builtin_free(h);
}

void __r_launch(void *object) {
  struct __r_flight *f = (struct __r_flight *)__builtin_malloc(sizeof(struct __r_flight));
  __r_own_exception(object);
  f->object = f->seen_as = object;
  __r_in_flight = f;
  __r_uncaught++;
}

// Models: __cxa_throw
void __r_throw(void *object, void *type, void (*destroy)(void *)) {
  __r_init_exception(object, type, destroy);
  __r_launch(object);
}

// Models: __cxa_rethrow
void __r_rethrow(void) {
  __tenet_assert(__r_handled, "misuse", "an exception is thrown again while none is handled");
  __r_launch(__r_handled->object);
}

// A landing pad keeps the exception and puts it back, since a destructor that it runs may throw and catch others.
void *__r_flying(void) { return __r_in_flight; }

void __r_resume(struct __r_flight *f) { __r_in_flight = f; }

_Bool __r_catches(struct __r_flight *f, struct __r_type *wanted) {
  struct __r_type *thrown = (struct __r_type *)__r_header_of(f->object)->type;
  void *object = f->object;
  if (__r_is_pointer(wanted)) {
    if (!__lib_strcmp(thrown->name, "Dn")) {
      f->seen_as = 0;
      return 1;
    }
    if (!__r_is_pointer(thrown) || (thrown->pointer.qualifiers & ~wanted->pointer.qualifiers & 7)) return 0;
    thrown = (struct __r_type *)thrown->pointer.pointee;
    wanted = (struct __r_type *)wanted->pointer.pointee;
    object = *(void **)object;
    if (thrown != wanted && __r_is_pointer(thrown) && __r_is_pointer(wanted))
      __tenet_unmodelled("a handler for a pointer to a pointer of another type");
    if (!__lib_strcmp(wanted->name, "v")) wanted = thrown;
  }
  struct __r_search s = {wanted};
  __r_search_bases(&s, thrown, (char *)object, 1);
  if (s.count != 1 || !s.is_public) return 0;
  f->seen_as = s.found;
  return 1;
}

// Models: __cxa_get_exception_ptr
void *__r_seen_as(struct __r_flight *f) { return f->seen_as; }

// Models: __cxa_begin_catch
void *__r_begin_catch(struct __r_flight *f) {
  f->outer = __r_handled;
  __r_handled = f;
  __r_in_flight = 0;
  __r_uncaught--;
  return f->seen_as;
}

// Models: __cxa_end_catch
void __r_end_catch(void) {
  struct __r_flight *f = __r_handled;
  __r_handled = (struct __r_flight *)f->outer;
  __r_release_exception(f->object);
  __builtin_free(f);
}

// Models: _ZSt19uncaught_exceptionsv
int __r_uncaught_exceptions(void) { return __r_uncaught; }

// Models: _ZSt18uncaught_exceptionv
_Bool __r_uncaught_exception(void) { return __r_uncaught != 0; }

// A std::exception_ptr is the address of the object, or null.
// Models: _ZNSt15__exception_ptr13exception_ptrC1EPv _ZNSt15__exception_ptr13exception_ptrC2EPv
void __r_point_to(void **pointer, void *object) {
  *pointer = object;
  if (object) __r_own_exception(object);
}

// Models: _ZSt17current_exceptionv
void __r_current_exception(void **pointer) { __r_point_to(pointer, __r_handled ? __r_handled->object : (void *)0); }

// Models: _ZNSt15__exception_ptr13exception_ptr9_M_addrefEv
void __r_add_reference(void **pointer) {
  if (*pointer) __r_own_exception(*pointer);
}

// Models: _ZNSt15__exception_ptr13exception_ptr10_M_releaseEv
void __r_drop_reference(void **pointer) {
  if (*pointer) __r_release_exception(*pointer);
  *pointer = 0;
}

// Models: _ZSt17rethrow_exceptionNSt15__exception_ptr13exception_ptrE
void __r_rethrow_exception(void **pointer) { __r_launch(*pointer); }

// The result of a future has a pointer to its table, and then an exception.
// Models: _ZNSt13__future_base12_Result_baseC2Ev
void __r_result(void **result) { result[1] = 0; }

// Models: _ZNSt13__future_base12_Result_baseD2Ev
void __r_destroy_result(void **result) { __r_drop_reference(result + 1); }

// A standard exception. Its text is null where we do not know what the library would write.
struct __r_error {
  void *table;
  char *text;
  int code;
  void *category;
};

// Models: __tenet_set_text
void __r_set_text(struct __r_error *e, const char *text) { e->text = text ? __lib_strdup(text) : (char *)0; }

// Models: __tenet_set_code
void __r_set_code(struct __r_error *e, int code, void *category) {
  e->text = 0;
  e->code = code;
  e->category = category;
}

// Models: __tenet_text_of
char *__r_text_of(struct __r_error *e) {
  if (!e->text) __tenet_unmodelled("the text of this exception of the library's");
  return e->text;
}

// Models: __tenet_drop_text
void __r_drop_text(struct __r_error *e) { __builtin_free(e->text); }

// Models: __tenet_error_text
void __r_error_text(struct __r_string *s, void *category, int code) {
  const char *text = __lib_strerror(code);
  __r_make_string(s, text, __lib_strlen(text));
}

// Models: __tenet_future_text
void __r_future_text(struct __r_string *s, void *category, int code) {
  const char *text = code == 1   ? "Future already retrieved"
                     : code == 2 ? "Promise already satisfied"
                     : code == 3 ? "No associated state"
                     : code == 4 ? "Broken promise"
                                 : "Unknown error";
  __r_make_string(s, text, __lib_strlen(text));
}
