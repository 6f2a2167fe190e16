// want: verified
enum { thrd_success = 0, thrd_busy = 1, mtx_plain = 0, mtx_recursive = 1 };
typedef enum { memory_order_relaxed = 0, memory_order_seq_cst = 5 } memory_order;
typedef union { char size[40]; long align; } mtx_t;
typedef unsigned long thrd_t;
extern int thrd_create(thrd_t *, int (*)(void *), void *), thrd_join(thrd_t, int *);
extern int mtx_init(mtx_t *, int), mtx_lock(mtx_t *), mtx_trylock(mtx_t *), mtx_unlock(mtx_t *);

mtx_t lock;
_Atomic int seen;

int probe(void *unused) { return __atomic_fetch_add(&seen, mtx_trylock(&lock), 5); }

int main(void) {
  thrd_t t;
  mtx_init(&lock, mtx_plain);
  mtx_lock(&lock);
  thrd_create(&t, probe, 0);
  thrd_join(t, 0);
  assert(seen == thrd_busy);
  return mtx_unlock(&lock);
}
