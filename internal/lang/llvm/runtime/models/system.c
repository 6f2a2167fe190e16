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

// The hashes that have been chosen.
struct __r_hash {
  int function;
  void *address;
  __size value;
};

struct __r_hash __r_hashes[8];

// Any hash of an address. Each value of the low five bits is tried. The others are those of
// the address of some object, so the core tells if the program depends on them.
__size __r_hash_address(int function, void *address) {
  static _Alignas(32) char a, b, c, d, e, f, g, h;
  char *const places[] = {&a, &b, &c, &d, &e, &f, &g, &h};
  __tenet_atomic {
    for (int i = 0; i < 8; i++) {
      struct __r_hash *known = &__r_hashes[i];
      if (!known->function) {
        known->function = function + 1;
        known->address = address;
        known->value = (__size)places[i];
        for (int bit = 1; bit < 32; bit *= 2) known->value += __tenet_any(_Bool) ? bit : 0;
      }
      if (known->function == function + 1 && known->address == address) return known->value;
    }
  }
  __tenet_unmodelled("the hashes of more than eight addresses");
  return 0;
}
