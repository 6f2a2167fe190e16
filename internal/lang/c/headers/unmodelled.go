package headers

import (
	"slices"
	"strings"
)

// unmodelled are functions of glibc that have no model and do more than return a value: they go through a pointer,
// call back, or change what other functions do. To take one for any other function with no body would be unsound.
var unmodelled = strings.Fields(`
	fork vfork clone execl execle execlp execv execvp execve system popen pclose posix_spawn daemon waitpid wait4
	signal sigaction sigprocmask sigwait sigsuspend sigemptyset sigfillset sigaddset raise kill alarm pause setitimer
	timer_create setjmp _setjmp __sigsetjmp sigsetjmp longjmp _longjmp siglongjmp getcontext makecontext swapcontext
	setcontext at_quick_exit on_exit syscall futex ioctl fcntl

	mmap munmap mremap mprotect sbrk brk memalign valloc malloc_usable_size shmat
	sem_open sem_close sem_clockwait sched_getaffinity sched_getparam

	pipe pipe2 dup dup2 socketpair pread pwrite readv writev recv recvfrom recvmsg sendto sendmsg getsockopt getsockname
	getaddrinfo inet_pton inet_ntop poll epoll_wait stat fstat lstat opendir readdir closedir getcwd realpath readlink
	mkstemp gethostname uname getrusage getrlimit getrandom getentropy clock_getres

	freopen fdopen fmemopen open_memstream fgetpos fsetpos gets tmpnam dprintf vscanf ftrylockfile
	getopt getopt_long setenv unsetenv putenv clearenv secure_getenv setlocale

	qsort_r lfind lsearch tsearch hsearch regcomp regexec strptime strerror_r basename dirname
	memccpy memmem memrchr rawmemchr bcopy bcmp stpncpy strlcpy strlcat strchrnul strcasestr strxfrm strverscmp
	strtold strtoimax strtoumax mblen mbtowc wctomb mbstowcs wcstombs wcslen wcscpy wcsncpy wcscat wcscmp wmemcpy wmemset
	wprintf swprintf frexp ldexp scalbn sincos
`)

func isUnmodelled(function string) bool {
	isOfThreads := strings.HasPrefix(function, "pthread_") && !strings.HasSuffix(function, "_t")
	return isOfThreads || slices.Contains(unmodelled, function)
}
