// What libraries ask of Linux as they start, and the built-in reader has no headers for.

// Only the naming of a thread.
// Models: prctl
int __r_prctl(int option) {
  if (option != 15) __tenet_unmodelled("a call of prctl");
  return 0;
}

// Models: sysconf
// Assumes: the machine is taken to have two processors
long __r_sysconf(int name) {
  if (name == 83 || name == 84) return 2; // the processors
  if (name == 30) return 4096;            // a page
  if (name != 190) __tenet_unmodelled("this call of sysconf");
  return 64; // a line of the first cache
}

// Models: getpagesize
int __r_page_size(void) { return 4096; }

// Models: gettid
int __r_thread_number(void) { return 1000 + (unsigned)__tenet_self(); }

// A set of signals is 128 bytes, of which the first 8 count.
// Models: sigemptyset
int __r_no_signals(void *set) {
  __tenet_fill(set, 0, 128);
  return 0;
}

// Models: sigfillset
int __r_all_signals(void *set) {
  __tenet_fill(set, 0xff, 128);
  return 0;
}

// Models: sigaddset
int __r_add_signal(unsigned char *set, int signal) {
  if (signal < 1 || signal > 64) return -1;
  set[(signal - 1) / 8] |= 1 << (signal - 1) % 8;
  return 0;
}

// Whatever sends a signal has no model, so a handler never runs and a mask never matters.
// Models: sigaction pthread_sigmask sigprocmask
// Assumes: no signal is taken to come from outside
int __r_set_signal(int signal, const char *fresh, void *old) {
  if (old) __tenet_unmodelled("a call that asks how a signal was handled before");
  return 0;
}

// Models: signal __sysv_signal
// Assumes: no signal is taken to come from outside
void *__r_signal(void) { return 0; }
