#include <stddef.h>

typedef __PTRDIFF_TYPE__ ssize_t;
typedef long off_t, time_t, clock_t, suseconds_t;
typedef int pid_t, clockid_t;
typedef unsigned useconds_t, mode_t;
typedef unsigned uint;
