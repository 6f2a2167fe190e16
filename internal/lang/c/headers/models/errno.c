// <errno.h>. A program that never looks at errno has none, and so fewer states.

__thread int __m_errno;

int *__lib___errno_location(void) {
  __tenet_need(error_numbers);
  return &__m_errno;
}

int __m_fail(int code) {
#if __tenet_needed(error_numbers)
  __m_errno = code;
#endif
  return -1;
}

// A failure that the system causes may have any of the reasons that files give. A plain run takes the usual one.
int __m_system_fails(int usual) {
#if __tenet_needed(error_numbers)
  // EPERM, EINTR, EIO, EAGAIN, EACCES, EEXIST, ENOTDIR, EISDIR, EMFILE, ENOSPC, EROFS, EPIPE
  for (const char *other = "\1\4\5\13\15\21\24\25\30\34\36\40"; *other && __PERHAPS(); other++) usual = *other;
#endif
  return __m_fail(usual);
}

char *__lib_strerror(int code) {
  switch (code) {
    case 0: return (char *)"Success";
    case 1: return (char *)"Operation not permitted";
    case 2: return (char *)"No such file or directory";
    case 3: return (char *)"No such process";
    case 4: return (char *)"Interrupted system call";
    case 5: return (char *)"Input/output error";
    case 6: return (char *)"No such device or address";
    case 7: return (char *)"Argument list too long";
    case 8: return (char *)"Exec format error";
    case 9: return (char *)"Bad file descriptor";
    case 10: return (char *)"No child processes";
    case 11: return (char *)"Resource temporarily unavailable";
    case 12: return (char *)"Cannot allocate memory";
    case 13: return (char *)"Permission denied";
    case 14: return (char *)"Bad address";
    case 15: return (char *)"Block device required";
    case 16: return (char *)"Device or resource busy";
    case 17: return (char *)"File exists";
    case 18: return (char *)"Invalid cross-device link";
    case 19: return (char *)"No such device";
    case 20: return (char *)"Not a directory";
    case 21: return (char *)"Is a directory";
    case 22: return (char *)"Invalid argument";
    case 23: return (char *)"Too many open files in system";
    case 24: return (char *)"Too many open files";
    case 25: return (char *)"Inappropriate ioctl for device";
    case 26: return (char *)"Text file busy";
    case 27: return (char *)"File too large";
    case 28: return (char *)"No space left on device";
    case 29: return (char *)"Illegal seek";
    case 30: return (char *)"Read-only file system";
    case 31: return (char *)"Too many links";
    case 32: return (char *)"Broken pipe";
    case 33: return (char *)"Numerical argument out of domain";
    case 34: return (char *)"Numerical result out of range";
    case 35: return (char *)"Resource deadlock avoided";
    case 36: return (char *)"File name too long";
    case 37: return (char *)"No locks available";
    case 38: return (char *)"Function not implemented";
    case 39: return (char *)"Directory not empty";
    case 40: return (char *)"Too many levels of symbolic links";
    case 75: return (char *)"Value too large for defined data type";
    case 84: return (char *)"Invalid or incomplete multibyte or wide character";
    case 95: return (char *)"Operation not supported";
    case 110: return (char *)"Connection timed out";
  }
  __tenet_unmodelled("the text of this error number");
  return 0;
}

void __lib_perror(const char *text) {
  if (text) __lib_strlen(text);
}
