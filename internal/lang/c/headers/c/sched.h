#include <time.h>

int sched_yield(void);
