// A run that installs a handler or sends a signal is not modelled.
#include <sys/types.h>

typedef int sig_atomic_t;
enum { SIGHUP = 1, SIGINT, SIGQUIT, SIGABRT = 6, SIGKILL = 9, SIGUSR1, SIGSEGV, SIGUSR2, SIGPIPE, SIGALRM, SIGTERM };
#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)

void (*signal(int, void (*)(int)))(int);
int raise(int);
int kill(pid_t, int);
