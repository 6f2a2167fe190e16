// What the models share. It is read after the user's text.
#define __EPERM 1
#define __ENOENT 2
#define __EAGAIN 11
#define __EBUSY 16
#define __EINVAL 22
#define __ERANGE 34
#define __EDEADLK 35
#define __ETIMEDOUT 110
#define __THRD_BUSY 1
#define __THRD_ERROR 2
#define __THRD_TIMEDOUT 4

#define __RECURSIVE 1
#define __MUTEX_KINDS                                                                   \
  (__tenet_mentions(pthread_mutexattr_settype, mtx_recursive, \
                     PTHREAD_MUTEX_RECURSIVE_NP, PTHREAD_MUTEX_ERRORCHECK_NP))

// The body of a variadic function that passes on its arguments as "args".
#define __WITH_ARGS(last, call)   \
  __builtin_va_list args;         \
  __builtin_va_start(args, last); \
  return call
