// What the models share. It is read after the user's text.
#define __EPERM 1
#define __ENOENT 2
#define __EIO 5
#define __EBADF 9
#define __EAGAIN 11
#define __ENOMEM 12
#define __EBUSY 16
#define __EINVAL 22
#define __ESPIPE 29
#define __EDOM 33
#define __ERANGE 34
#define __EDEADLK 35
#define __EOVERFLOW 75
#define __ENOTSUP 95
#define __ETIMEDOUT 110

#define __THRD_BUSY 1
#define __THRD_ERROR 2
#define __THRD_TIMEDOUT 4

// The kinds of mutex, and the clocks.
#define __RECURSIVE 1
#define __ERRORCHECK 2
#define __REALTIME 0
#define __MONOTONIC 1

#define __STDIN ((void *)1)
#define __STDOUT ((void *)2)
#define __STDERR ((void *)3)

#define __REQUIRE(rule, broken) __tenet_assert(rule, "misuse", broken)

// A plain run takes "no".
#define __PERHAPS() __tenet_any(__BOOL__)

// The body of a variadic function that passes on its arguments as "args".
#define __WITH_ARGS(last, call)   \
  __builtin_va_list args;         \
  __builtin_va_start(args, last); \
  return call
