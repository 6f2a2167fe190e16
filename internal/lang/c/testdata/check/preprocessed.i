// want: verified
# 1 "a.c"
typedef unsigned long int pthread_t;
typedef int register_t __attribute__ ((__mode__ (__word__)));
typedef union { struct { int __lock; unsigned __count; int __owner, __nusers, __kind; } __data; char __size[40]; long __align; } pthread_mutex_t;
typedef union pthread_attr_t pthread_attr_t;
extern struct _IO_FILE *stderr;
extern int fprintf (struct _IO_FILE *__restrict, const char *__restrict, ...);
extern int pthread_create (pthread_t *__restrict, const pthread_attr_t *, void *(*__start) (void *), void *) __attribute__ ((__nothrow__));
extern int pthread_join (pthread_t, void **), pthread_mutex_lock (pthread_mutex_t *), pthread_mutex_unlock (pthread_mutex_t *);
extern void __assert_fail (const char *, const char *, unsigned int, const char *) __attribute__ ((__noreturn__));
__extension__ static __inline unsigned swap32 (unsigned x) { return __builtin_bswap32 (x); }
pthread_mutex_t m = { { 0, 0, 0, 0, 0 } };
int n;
void *add(void *p) { pthread_mutex_lock(&m); n++; pthread_mutex_unlock(&m); return ((void *)0); }
int main() {
  pthread_t a, b;
  pthread_create(&a, 0, add, 0); pthread_create(&b, 0, add, 0);
  pthread_join(a, 0); pthread_join(b, 0);
  fprintf(stderr, "%d\n", n);
  ((void) sizeof ((n == 2) ? 1 : 0), __extension__ ({ if (n == 2) ; else __assert_fail ("n == 2", "a.c", 9, __extension__ __PRETTY_FUNCTION__); }));
}
