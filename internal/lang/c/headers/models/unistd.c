// <unistd.h> and <fcntl.h>. Files are as in stdio.c.

// A bit for each descriptor that open has given out. One that it has not may come from a function with no body.
unsigned long long __m_descriptors;

int __lib_open(const char *path, int flags, ...) {
  int reads = (flags & 3) == 0;
  if (!__lib_strlen(path) || __PERHAPS() != reads) return __m_system_fails(__ENOENT);
  __tenet_atomic {
    int descriptor = 3;
    while (descriptor < 64 && __m_descriptors >> descriptor & 1) descriptor++;
    if (descriptor == 64) __tenet_unmodelled("more than 64 open files");
    __m_descriptors |= 1ull << descriptor;
    return descriptor;
  }
}

int __m_descriptor_fails(int descriptor) {
  if (descriptor < 0) return __m_fail(__EBADF);
  if (!__PERHAPS()) return 0;
  return __PERHAPS() ? __m_fail(__EBADF) : __m_system_fails(__EIO);
}

int __lib_close(int descriptor) {
  __tenet_atomic {
    if (descriptor >= 0 && descriptor < 64) __m_descriptors &= ~(1ull << descriptor);
  }
  return __m_descriptor_fails(descriptor);
}

__PTRDIFF_TYPE__ __lib_write(int descriptor, const void *data, __SIZE_TYPE__ size) {
  if (descriptor == 1 || descriptor == 2) return __lib_fwrite(data, 1, size, descriptor == 1 ? __STDOUT : __STDERR);
  __m_read_all(data, size);
  if (__m_descriptor_fails(descriptor)) return -1;
  return size && __PERHAPS() ? __m_fewer(size) : size;
}

__PTRDIFF_TYPE__ __lib_read(int descriptor, void *data, __SIZE_TYPE__ size) {
  if (descriptor == 0) return __tenet_input_fails() ? __m_system_fails(__EIO) : __lib_fread(data, 1, size, __STDIN);
  if (__m_descriptor_fails(descriptor)) return -1;
  __SIZE_TYPE__ n = 0;
  while (n < size && __PERHAPS()) ((char *)data)[n++] = __tenet_any(char);
  return n;
}

// Linux counts up to 2^22. To remember the number would keep it alive in every state.
int __lib_getpid(void) { return 1 + __tenet_any(unsigned) % (1 << 22); }
