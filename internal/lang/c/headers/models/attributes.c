// The attribute objects of <pthread.h>. Each keeps the one setting that a program can tell: the kind of a mutex, or
// whether a thread is detached. It is -1 once the object is destroyed.

// A null pointer stands for the defaults.
int __m_setting(const void *attributes) {
  int setting = attributes ? *(const int *)attributes : 0;
  __REQUIRE(setting >= 0, "an attribute object is used after it was destroyed");
  return setting;
}

// Checks a call that changes nothing that is kept.
int __m_accept(const void *attributes, int valid) {
  __m_not_null(attributes);
  __m_setting(attributes);
  return valid ? 0 : __EINVAL;
}

int __m_keep(void *attributes, int setting, int valid) {
  if (__m_accept(attributes, valid)) return __EINVAL;
  *(int *)attributes = setting;
  return 0;
}

int __m_tell(const void *attributes, int *setting) {
  __m_not_null(attributes);
  *setting = __m_setting(attributes);
  return 0;
}

int __lib_pthread_attr_init(void *attributes) { return *(int *)attributes = 0; }

int __lib_pthread_attr_destroy(void *attributes) { return __m_keep(attributes, -1, 1); }

int __lib_pthread_mutexattr_init(void *attributes) { return *(int *)attributes = 0; }

int __lib_pthread_mutexattr_destroy(void *attributes) { return __m_keep(attributes, -1, 1); }

int __lib_pthread_mutexattr_setpshared(void *attributes, int on) { return __m_accept(attributes, on == !!on); }

int __lib_pthread_condattr_init(void *attributes) { return *(int *)attributes = 0; }

int __lib_pthread_condattr_destroy(void *attributes) { return __m_keep(attributes, -1, 1); }

int __lib_pthread_condattr_setpshared(void *attributes, int on) { return __m_accept(attributes, on == !!on); }

int __lib_pthread_rwlockattr_init(void *attributes) { return *(int *)attributes = 0; }

int __lib_pthread_rwlockattr_destroy(void *attributes) { return __m_keep(attributes, -1, 1); }

int __lib_pthread_rwlockattr_setpshared(void *attributes, int on) { return __m_accept(attributes, on == !!on); }

int __lib_pthread_barrierattr_init(void *attributes) { return *(int *)attributes = 0; }

int __lib_pthread_barrierattr_destroy(void *attributes) { return __m_keep(attributes, -1, 1); }

int __lib_pthread_barrierattr_setpshared(void *attributes, int on) { return __m_accept(attributes, on == !!on); }

int __lib_pthread_mutexattr_settype(void *attributes, int kind) {
  int adaptive = kind == 3; // which spins a little, and is otherwise normal
  return __m_keep(attributes, adaptive ? 0 : kind, kind >= 0 && kind <= 3);
}

int __lib_pthread_mutexattr_gettype(const void *attributes, int *kind) { return __m_tell(attributes, kind); }

int __lib_pthread_condattr_setclock(void *attributes, int clock) {
  return __m_accept(attributes, clock == __REALTIME || clock == __MONOTONIC);
}

int __lib_pthread_attr_setdetachstate(void *attributes, int on) { return __m_keep(attributes, on, on == !!on); }

int __lib_pthread_attr_getdetachstate(const void *attributes, int *on) { return __m_tell(attributes, on); }

int __lib_pthread_attr_setstacksize(void *attributes, __SIZE_TYPE__ n) { return __m_accept(attributes, n >= 16384); }

int __lib_pthread_attr_setguardsize(void *attributes, __SIZE_TYPE__ n) { return __m_accept(attributes, 1); }

int __lib_pthread_attr_setschedpolicy(void *attributes, int policy) {
  return __m_accept(attributes, policy >= 0 && policy <= 2);
}

// Linux has only the scope of the system.
int __lib_pthread_attr_setscope(void *attributes, int scope) {
  return __m_accept(attributes, scope == !!scope) ? __EINVAL : scope ? __ENOTSUP : 0;
}
