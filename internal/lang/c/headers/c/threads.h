// C11's threads are POSIX's under other names.
#include <pthread.h>

typedef pthread_t thrd_t;
typedef pthread_mutex_t mtx_t;
typedef pthread_cond_t cnd_t;
typedef pthread_key_t tss_t;
typedef pthread_once_t once_flag;
typedef int (*thrd_start_t)(void *);
typedef void (*tss_dtor_t)(void *);

enum { thrd_success, thrd_error, thrd_nomem = ENOMEM, thrd_busy = EBUSY, thrd_timedout = ETIMEDOUT };
enum { mtx_plain, mtx_recursive, mtx_timed };

#ifndef __cplusplus
#define thread_local _Thread_local
#define call_once pthread_once
#endif
#define ONCE_FLAG_INIT 0

int thrd_create(thrd_t *, thrd_start_t, void *);
int thrd_join(thrd_t, int *);
void thrd_exit(int);
int mtx_init(mtx_t *, int);

#define thrd_current pthread_self
#define thrd_detach pthread_detach
#define thrd_equal pthread_equal
#define thrd_sleep nanosleep
#define thrd_yield sched_yield
#define mtx_destroy pthread_mutex_destroy
#define mtx_lock pthread_mutex_lock
#define mtx_timedlock pthread_mutex_timedlock
#define mtx_trylock pthread_mutex_trylock
#define mtx_unlock pthread_mutex_unlock
#define cnd_init(condition) pthread_cond_init(condition, NULL)
#define cnd_destroy pthread_cond_destroy
#define cnd_wait pthread_cond_wait
#define cnd_timedwait pthread_cond_timedwait
#define cnd_signal pthread_cond_signal
#define cnd_broadcast pthread_cond_broadcast
#define tss_create pthread_key_create
#define tss_delete pthread_key_delete
#define tss_get pthread_getspecific
#define tss_set pthread_setspecific
