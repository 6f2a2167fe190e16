/* In C, glibc's handlers for the end of a thread rest on setjmp, which has no model. These are plain calls. */
#include_next <pthread.h>

#ifndef __cplusplus
void __tenet_push_handler(void *, void (*)(void *), void *);
void __tenet_pop_handler(int);

#undef pthread_cleanup_push
#undef pthread_cleanup_pop
#define pthread_cleanup_push(run, argument) \
  do {                                      \
    void *__handler[3];                     \
    __tenet_push_handler(__handler, run, argument);
#define pthread_cleanup_pop(run) \
    __tenet_pop_handler(run);    \
  } while (0)
#endif
