// <stdio.h>. The standard streams are the pointers 1, 2 and 3, and only standard output is kept. There is no file
// system: any call on a file may fail, what is read from one is arbitrary, and what is written to one is dropped.

struct __m_file {
  char reads, writes, ended, failed;
  short pushed; // by ungetc, or -1
  char *buffer; // from setvbuf
};

// A plain run finds no file to read, and can write any.
void *__lib_fopen(const char *path, const char *mode) {
  int both = __lib_strchr(mode, '+') != 0, reads = *mode == 'r';
  if (!reads && *mode != 'w' && *mode != 'a') {
    __m_fail(__EINVAL);
    return 0;
  }
  if (!__lib_strlen(path) || __PERHAPS() != reads) {
    __m_system_fails(__ENOENT);
    return 0;
  }
  struct __m_file *file = (struct __m_file *)__builtin_malloc(sizeof(struct __m_file));
  file->reads = reads || both;
  file->writes = !reads || both;
  file->ended = file->failed = 0;
  file->pushed = -1;
  file->buffer = 0;
  return file;
}

void *__lib_tmpfile(void) { return __lib_fopen("tmp", "w+"); }

// Returns null for a standard stream, and faults if the stream is null or closed, or has lost its buffer.
struct __m_file *__m_file_of(void *stream) {
  if (stream == __STDIN || stream == __STDOUT || stream == __STDERR) return 0;
  struct __m_file *file = (struct __m_file *)stream;
  __tenet_atomic {
#if __tenet_needed(stream_buffers)
    if (file->buffer) __tenet_extent(file->buffer);
#else
    (void)(file->reads == 0);
#endif
  }
  return file;
}

// Tells whether a transfer fails, and notes that for ferror.
int __m_transfer_fails(struct __m_file *file, int writing) {
  __tenet_atomic {
    if (!(writing ? file->writes : file->reads))
      __m_fail(__EBADF);
    else if (__PERHAPS())
      __m_system_fails(__EIO);
    else
      return 0;
    return file->failed = 1;
  }
}

int __m_write_fails(void *stream) {
  struct __m_file *file = __m_file_of(stream);
  if (file) return __m_transfer_fails(file, 1);
  return stream == __STDIN && __m_fail(__EBADF);
}

int __lib_fflush(void *stream) {
  struct __m_file *file = stream ? __m_file_of(stream) : (struct __m_file *)0;
  __tenet_atomic { return file && file->writes && __m_transfer_fails(file, 1) ? -1 : 0; }
}

int __lib_fclose(void *stream) {
  if (!__m_file_of(stream)) __tenet_unmodelled("closing a standard stream");
  int result = __lib_fflush(stream);
  __builtin_free(stream);
  return result;
}

char *__m_buffer_of_standard_output;

// The last flush reads the buffer, after main has returned.
void __m_flush_at_exit(void) { __tenet_extent(__m_buffer_of_standard_output); }

int __lib_setvbuf(void *stream, char *buffer, int mode, __SIZE_TYPE__ size) {
  __tenet_need(stream_buffers);
  struct __m_file *file = __m_file_of(stream);
  if (mode < 0 || mode > 2) return -1;
  if (!buffer || mode == 2) return 0;
  __tenet_unset(buffer, size);
  if (file) {
    file->buffer = buffer;
  } else if (stream != __STDIN) {
    __m_buffer_of_standard_output = buffer;
    __lib_atexit(__m_flush_at_exit);
  }
  return 0;
}

void __lib_setbuf(void *stream, char *buffer) { __lib_setvbuf(stream, buffer, buffer ? 0 : 2, 8192); }

struct __m_mutex __m_locks_of_standard_streams[3];

// Other output does not wait for these locks, so more orders of it are explored than can happen.
void *__m_lock_of(void *stream) {
  if (__m_file_of(stream)) __tenet_unmodelled("the lock of a file");
  struct __m_mutex *lock = __m_locks_of_standard_streams + (stream == __STDIN ? 0 : stream == __STDOUT ? 1 : 2);
  __tenet_atomic { lock->kind = __RECURSIVE; }
  return lock;
}

void __lib_flockfile(void *stream) { __lib_pthread_mutex_lock(__m_lock_of(stream)); }

void __lib_funlockfile(void *stream) {
  __REQUIRE(!__lib_pthread_mutex_unlock(__m_lock_of(stream)), "a stream is unlocked by a thread that does not hold it");
}

int __lib_putchar(int c) {
  __tenet_print("%c", (unsigned char)c);
  return (unsigned char)c;
}

int __lib_fputc(int c, void *stream) {
  if (stream == __STDOUT) return __lib_putchar(c);
  return __m_write_fails(stream) ? -1 : (unsigned char)c;
}

int __lib_putc(int c, void *stream) { return __lib_fputc(c, stream); }

void __m_print_bytes(const char *s, __SIZE_TYPE__ n) {
  __tenet_atomic {
    for (__SIZE_TYPE__ i = 0; i < n; i++) __tenet_print("%c", (unsigned char)s[i]);
  }
}

// Any count below the given one.
__SIZE_TYPE__ __m_fewer(__SIZE_TYPE__ count) {
  return (count <= 256 ? __tenet_any(unsigned char) : __tenet_any(__SIZE_TYPE__)) % count;
}

__SIZE_TYPE__ __lib_fwrite(const void *data, __SIZE_TYPE__ size, __SIZE_TYPE__ count, void *stream) {
  if (!size || !count) return 0;
  __m_read_all(data, size * count);
  if (stream == __STDOUT) __m_print_bytes((const char *)data, size * count);
  return __m_write_fails(stream) ? __m_fewer(count) : count;
}

int __lib_fputs(const char *s, void *stream) {
  __SIZE_TYPE__ n = __lib_strlen(s);
  if (stream == __STDOUT) __m_print_bytes(s, n);
  return __m_write_fails(stream) ? -1 : 1;
}

int __lib_puts(const char *s) {
  __SIZE_TYPE__ n = __lib_strlen(s);
  __tenet_atomic {
    __m_print_bytes(s, n);
    __lib_putchar('\n');
  }
  return n + 1;
}

char __m_input_ended;

int __m_note_end(int c) {
#if __tenet_needed(end_of_input)
  __tenet_atomic { __m_input_ended |= c < 0; }
#endif
  return c;
}

int __lib_getchar(void) { return __m_note_end(__tenet_input_byte()); }

int __lib_fgetc(void *stream) {
  if (stream == __STDIN) return __lib_getchar();
  struct __m_file *file = __m_file_of(stream);
  if (!file) return __m_fail(__EBADF);
  __tenet_atomic {
#if __tenet_needed(pushback)
    int c = file->pushed;
    file->pushed = -1;
    if (c >= 0) return c;
#endif
    if (file->ended || __m_transfer_fails(file, 0)) return -1;
    file->ended = !__PERHAPS();
    return file->ended ? -1 : __tenet_any(unsigned char);
  }
}

int __lib_getc(void *stream) { return __lib_fgetc(stream); }

int __lib_ungetc(int c, void *stream) {
  __tenet_need(pushback);
  struct __m_file *file = __m_file_of(stream);
  if (c == -1) return c;
  __tenet_atomic {
    if (!file || file->pushed >= 0) __tenet_unmodelled("ungetc on standard input, or twice");
    file->ended = 0;
    return file->pushed = (unsigned char)c;
  }
}

int __lib_feof(void *stream) {
  __tenet_need(end_of_input);
  struct __m_file *file = __m_file_of(stream);
  __tenet_atomic { return file ? file->ended : stream == __STDIN && __m_input_ended; }
}

int __lib_ferror(void *stream) {
  struct __m_file *file = __m_file_of(stream);
  __tenet_atomic { return file && file->failed; }
}

void __lib_clearerr(void *stream) {
  struct __m_file *file = __m_file_of(stream);
  __tenet_atomic {
    if (file) file->ended = file->failed = 0;
    if (stream == __STDIN) __m_input_ended = 0;
  }
}

// A standard stream is a pipe, and a file may be one.
int __m_seek_fails(void *stream) { return (!__m_file_of(stream) || __PERHAPS()) && __m_fail(__ESPIPE); }

int __lib_fseek(void *stream, long offset, int origin) {
  if (__m_seek_fails(stream)) return -1;
  if (origin < 0 || origin > 2 || (origin == 0 && offset < 0)) return __m_fail(__EINVAL);
  struct __m_file *file = (struct __m_file *)stream;
  __tenet_atomic {
    file->pushed = -1;
    return file->ended = 0;
  }
}

long __lib_ftell(void *stream) { return __m_seek_fails(stream) ? -1 : (long)(__tenet_any(unsigned long) >> 1); }

void __lib_rewind(void *stream) {
  __lib_fseek(stream, 0, 0);
  __lib_clearerr(stream);
}

char *__lib_fgets(char *s, int size, void *stream) {
  __m_file_of(stream);
  int n = 0;
  for (int c = 0; n + 1 < size && c != '\n' && (c = __lib_fgetc(stream)) >= 0;) s[n++] = c;
  if (n == 0 && size != 1) return 0;
  s[n] = 0;
  return s;
}

// As in glibc, there is a buffer to free even where nothing was read.
__PTRDIFF_TYPE__ __lib_getdelim(char **line, __SIZE_TYPE__ *room, int last, void *stream) {
  if (!line || !room) return __m_fail(__EINVAL);
  if (!*line || !*room) *line = (char *)__builtin_malloc(*room = 120);
  __SIZE_TYPE__ n = 0;
  for (int c = -1; c != (unsigned char)last && (c = __lib_fgetc(stream)) >= 0;) {
    if (n + 2 > *room) *line = (char *)__lib_realloc(*line, *room *= 2);
    (*line)[n++] = c;
    (*line)[n] = 0;
  }
  return n ? (__PTRDIFF_TYPE__)n : -1;
}

__PTRDIFF_TYPE__ __lib_getline(char **line, __SIZE_TYPE__ *room, void *stream) {
  return __lib_getdelim(line, room, '\n', stream);
}

__SIZE_TYPE__ __lib_fread(void *data, __SIZE_TYPE__ size, __SIZE_TYPE__ count, void *stream) {
  __SIZE_TYPE__ n = 0;
  for (int c; n < size * count && (c = __lib_fgetc(stream)) >= 0;) ((char *)data)[n++] = c;
  return size ? n / size : 0;
}

int __lib_unlink(const char *path) { return !__lib_strlen(path) || __PERHAPS() ? __m_system_fails(__ENOENT) : 0; }

int __lib_remove(const char *path) { return __lib_unlink(path); }

int __lib_rename(const char *from, const char *to) {
  __lib_strlen(to);
  return __lib_unlink(from);
}
