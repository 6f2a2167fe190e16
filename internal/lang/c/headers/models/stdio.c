// <stdio.h>. The standard streams are the pointers 1, 2 and 3. Only standard
// output is kept. There is no file system: to open a file may fail, what is read
// from one is arbitrary, and what is written to one is dropped.

struct __m_file {
  char ended;
};

void *__lib_fopen(const char *path, const char *mode) {
  if (__tenet_any(__BOOL__) != (*mode == 'r')) {
    __m_fail(__ENOENT);
    return 0;
  }
  struct __m_file *file = (struct __m_file *)__lib_malloc(sizeof(struct __m_file));
  file->ended = 0;
  return file;
}

int __m_is_file(void *stream) {
  if (stream == (void *)1 || stream == (void *)2 || stream == (void *)3) return 0;
  __tenet_atomic { return 1 | ((struct __m_file *)stream)->ended; } // faults if the stream is null or closed
}

int __lib_fclose(void *stream) {
  if (__m_is_file(stream)) __lib_free(stream);
  return 0;
}

int __lib_fflush(void *stream) {
  if (stream) __m_is_file(stream);
  return 0;
}

int __lib_setvbuf(void *stream, char *buffer, int mode, __SIZE_TYPE__ size) { return 0; }

void __lib_setbuf(void *stream, char *buffer) {}

void __lib_perror(const char *text) {}

int __lib_putchar(int c) {
  __tenet_print("%c", (unsigned char)c);
  return (unsigned char)c;
}

int __lib_fputc(int c, void *stream) {
  return !__m_is_file(stream) && stream == (void *)2 ? __lib_putchar(c) : (unsigned char)c;
}

int __lib_putc(int c, void *stream) { return __lib_fputc(c, stream); }

__SIZE_TYPE__ __lib_fwrite(const void *data, __SIZE_TYPE__ size, __SIZE_TYPE__ count, void *stream) {
  __tenet_atomic {
    for (__SIZE_TYPE__ i = 0; i < size * count; i++) __lib_fputc(((const char *)data)[i], stream);
  }
  return size ? count : 0;
}

int __lib_fputs(const char *s, void *stream) {
  __lib_fwrite(s, 1, __lib_strlen(s), stream);
  return 1;
}

int __lib_puts(const char *s) {
  __SIZE_TYPE__ n = __lib_strlen(s);
  __tenet_atomic {
    __lib_fwrite(s, 1, n, (void *)2);
    __lib_putchar('\n');
  }
  return n + 1;
}

char __m_input_ended;

int __m_note_end(int c) {
#if __tenet_mentions(feof)
  __tenet_atomic { __m_input_ended |= c < 0; }
#endif
  return c;
}

int __lib_getchar(void) { return __m_note_end(__tenet_input_byte()); }

int __lib_fgetc(void *stream) {
  if (!__m_is_file(stream)) return stream == (void *)1 ? __lib_getchar() : -1;
  struct __m_file *file = (struct __m_file *)stream;
  __tenet_atomic {
    if (!file->ended) file->ended = !__tenet_any(__BOOL__);
    return file->ended ? -1 : __tenet_any(unsigned char);
  }
}

int __lib_getc(void *stream) { return __lib_fgetc(stream); }

int __lib_feof(void *stream) {
  __tenet_atomic { return __m_is_file(stream) ? ((struct __m_file *)stream)->ended : __m_input_ended; }
}

int __lib_ferror(void *stream) { return 0; }

int __lib_fseek(void *stream, long offset, int origin) {
  if (!__m_is_file(stream)) return -1;
  __tenet_atomic { return ((struct __m_file *)stream)->ended = 0; }
}

void __lib_rewind(void *stream) { __lib_fseek(stream, 0, 0); }

char *__lib_fgets(char *s, int size, void *stream) {
  int n = 0;
  for (int c = 0; n + 1 < size && c != '\n' && (c = __lib_fgetc(stream)) >= 0;) s[n++] = c;
  if (n == 0 && size != 1) return 0;
  s[n] = 0;
  return s;
}

__SIZE_TYPE__ __lib_fread(void *data, __SIZE_TYPE__ size, __SIZE_TYPE__ count, void *stream) {
  __SIZE_TYPE__ n = 0;
  for (int c; n < size * count && (c = __lib_fgetc(stream)) >= 0;) ((char *)data)[n++] = c;
  return size ? n / size : 0;
}

__PTRDIFF_TYPE__ __lib_write(int descriptor, const void *data, __SIZE_TYPE__ size) {
  __lib_fwrite(data, 1, size, descriptor == 1 ? (void *)2 : (void *)3);
  return descriptor == 1 || descriptor == 2 || !__tenet_any(__BOOL__) ? size : __tenet_any(__SIZE_TYPE__) % (size + 1) - 1;
}

__PTRDIFF_TYPE__ __lib_read(int descriptor, void *data, __SIZE_TYPE__ size) {
  if (descriptor == 0) return __lib_fread(data, 1, size, (void *)1);
  if (__tenet_any(__BOOL__)) return -1;
  __SIZE_TYPE__ n = 0;
  while (n < size && __tenet_any(__BOOL__)) ((char *)data)[n++] = __tenet_any(char);
  return n;
}
