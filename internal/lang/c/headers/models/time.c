// <time.h>, <sys/time.h>, and sleeping. Each reading of a clock is arbitrary.

struct __m_timespec {
  long seconds, nanoseconds;
};

// Any second up to the year 2242, which still fits 64 bits as nanoseconds, or up to 2038 where a long has 32.
long __m_now(void) { return __tenet_any(unsigned long) % (1ull << (sizeof(long) == 8 ? 33 : 31)); }

long __lib_time(long *out) {
  long now = __m_now();
  if (out) *out = now;
  return now;
}

long __lib_clock(void) { return __tenet_any(unsigned long) % (1ull << (sizeof(long) == 8 ? 44 : 31)); }

double __lib_difftime(long later, long earlier) { return (double)later - (double)earlier; }

int __m_is_clock(int clock) { return (clock >= 0 && clock <= 9) || clock == 11; }

int __lib_clock_gettime(int clock, void *out) {
  if (!__m_is_clock(clock)) return __m_fail(__EINVAL);
  ((struct __m_timespec *)out)->seconds = __m_now();
  ((struct __m_timespec *)out)->nanoseconds = __tenet_any(unsigned) % 1000000000;
  return 0;
}

int __lib_timespec_get(void *out, int base) { return base == 1 && __lib_clock_gettime(__REALTIME, out) == 0; }

int __lib_gettimeofday(void *out, void *zone) {
  if (zone) __tenet_fill(zone, 0, 2 * sizeof(int));
  if (!out) return 0;
  ((long *)out)[0] = __m_now();
  ((long *)out)[1] = __tenet_any(unsigned) % 1000000;
  return 0;
}

// Reads a span of time, and tells whether it is one.
int __m_is_time(const void *time) {
  const struct __m_timespec *t = (const struct __m_timespec *)time;
  return (t->seconds >= 0) & (t->nanoseconds >= 0) & (t->nanoseconds < 1000000000);
}

// The real wait would fail at once with EINVAL. This is a check and not a result, so that a reading of the clock
// which passes it still decides nothing, and costs a search nothing.
void __m_check_deadline(const void *deadline) {
  const struct __m_timespec *t = (const struct __m_timespec *)deadline;
  (void)(t->seconds == 0);
  __REQUIRE(t->nanoseconds >= 0, "the nanoseconds of a deadline are negative");
  __REQUIRE(t->nanoseconds < 1000000000, "the nanoseconds of a deadline are a second or more");
}

// Any thread may run at any moment, so to sleep is to do nothing.
unsigned __lib_sleep(unsigned seconds) { return 0; }

int __lib_usleep(unsigned microseconds) { return 0; }

int __lib_clock_nanosleep(int clock, int flags, const void *span, void *left) {
  return __EINVAL * !(__m_is_time(span) & __m_is_clock(clock));
}

int __lib_nanosleep(const void *span, void *left) {
  int valid = __m_is_time(span);
#if __tenet_needed(error_numbers)
  if (!valid) __m_fail(__EINVAL);
#endif
  return valid - 1;
}

// struct tm.
struct __m_date {
  int second, minute, hour, day, month, year, weekday, day_of_year, summer;
  long offset;
  const char *zone;
};

long long __m_floor_divide(long long a, int b) { return a / b - (a % b < 0); }

// The days from 1970 to the first of a month, where January is 0.
long long __m_days_before(long long year, int month) {
  // With years that start in March, a leap day comes last.
  if (month < 2) year--;
  long long leap_days = __m_floor_divide(year, 4) - __m_floor_divide(year, 100) + __m_floor_divide(year, 400);
  return 365 * year + leap_days + (153 * ((month + 10) % 12) + 2) / 5 - 719468;
}

void *__m_split_time(long time, long offset, void *out) {
  long long days = __m_floor_divide(time, 86400), seconds = time - days * 86400 + offset;
  days += __m_floor_divide(seconds, 86400);
  seconds -= __m_floor_divide(seconds, 86400) * 86400;
  // Four centuries have 146,097 days, which gives the year or the one after it.
  long long year = 1970 + __m_floor_divide((days + 2) * 400, 146097);
  if (days < __m_days_before(year, 0)) year--;
  if (year - 1900 != (int)(year - 1900)) {
    __m_fail(__EOVERFLOW);
    return 0;
  }
  int month = (int)(days - __m_days_before(year, 0)) / 31;
  if (month < 11 && days >= __m_days_before(year, month + 1)) month++;
  struct __m_date *date = (struct __m_date *)out;
  date->second = seconds % 60;
  date->minute = seconds / 60 % 60;
  date->hour = seconds / 3600;
  date->day = days - __m_days_before(year, month) + 1;
  date->month = month;
  date->year = year - 1900;
  date->weekday = (days % 7 + 11) % 7;
  date->day_of_year = days - __m_days_before(year, 0);
  date->summer = 0;
  date->offset = offset;
  date->zone = "GMT";
  return out;
}

// The fields may lie outside their ranges, and are put right.
long __m_join_time(void *fields, long offset) {
  struct __m_date *date = (struct __m_date *)fields;
  long long years = __m_floor_divide(date->month, 12);
  long long days = __m_days_before(1900 + years + date->year, date->month - 12 * years) + date->day - 1;
  long long time = ((days * 24 + date->hour) * 60 + date->minute) * 60 + date->second - offset;
  if (time != (long)time) return __m_fail(__EOVERFLOW);
  return __m_split_time(time, offset, fields) ? time : -1;
}

// Hours east of Greenwich plus 13, or 0 until the first use.
char __m_time_zone;

// The program runs in any one zone of whole hours.
long __m_zone_offset(void) {
  __tenet_atomic {
    if (!__m_time_zone) __m_time_zone = (__tenet_any(unsigned char) + 12) % 27 + 1;
    return (__m_time_zone - 13) * 3600L;
  }
}

void __lib_tzset(void) {}

void *__lib_gmtime_r(const long *time, void *out) { return __m_split_time(*time, 0, out); }

void *__lib_localtime_r(const long *time, void *out) { return __m_split_time(*time, __m_zone_offset(), out); }

struct __m_date __m_result_of_gmtime_and_localtime;

void *__lib_gmtime(const long *time) { return __lib_gmtime_r(time, &__m_result_of_gmtime_and_localtime); }

void *__lib_localtime(const long *time) { return __lib_localtime_r(time, &__m_result_of_gmtime_and_localtime); }

long __lib_timegm(void *fields) { return __m_join_time(fields, 0); }

long __lib_mktime(void *fields) {
  if (((struct __m_date *)fields)->summer > 0) __tenet_unmodelled("summer time");
  return __m_join_time(fields, __m_zone_offset());
}

// Prints one of the names in a list that spaces separate: all of it, or three letters.
void __m_put_name(struct __m_sink *out, const char *names, int place, int count, int whole) {
  if (place < 0 || place >= count) __tenet_unmodelled("the name of a day or a month that does not exist");
  for (; place > 0; names++) place -= *names == ' ';
  for (int i = 0; names[i] != ' ' && (whole || i < 3); i++) __m_put(out, names[i], 1);
}

void __m_put_number(struct __m_sink *out, int n, int width, int zeros) {
  struct __m_spec spec = {0, zeros, 0, 0, width, -1, sizeof n, 'd'};
  __m_put_integer(out, &spec, n);
}

void __m_put_date(struct __m_sink *out, const char *f, const struct __m_date *date) {
  const char *days = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday ";
  const char *months = "January February March April May June July August September October November December ";
  for (; *f; f++) {
    if (*f != '%') {
      __m_put(out, *f, 1);
      continue;
    }
    switch (*++f) {
      case '%': __m_put(out, '%', 1); break;
      case 'a': case 'A': __m_put_name(out, days, date->weekday, 7, *f == 'A'); break;
      case 'b': case 'B': __m_put_name(out, months, date->month, 12, *f == 'B'); break;
      case 'd': case 'e': __m_put_number(out, date->day, 2, *f == 'd'); break;
      case 'H': __m_put_number(out, date->hour, 2, 1); break;
      case 'I': __m_put_number(out, (date->hour + 11) % 12 + 1, 2, 1); break;
      case 'j': __m_put_number(out, date->day_of_year + 1, 3, 1); break;
      case 'm': __m_put_number(out, date->month + 1, 2, 1); break;
      case 'M': __m_put_number(out, date->minute, 2, 1); break;
      case 'p': __m_put_name(out, "AM PM ", date->hour > 11, 2, 1); break;
      case 'S': __m_put_number(out, date->second, 2, 1); break;
      case 'w': __m_put_number(out, date->weekday, 1, 1); break;
      case 'y': __m_put_number(out, (date->year % 100 + 100) % 100, 2, 1); break;
      case 'Y': __m_put_number(out, date->year + 1900, 1, 1); break;
      case 'c': __m_put_date(out, "%a %b %e %T %Y", date); break;
      case 'D': case 'x': __m_put_date(out, "%m/%d/%y", date); break;
      case 'F': __m_put_date(out, "%Y-%m-%d", date); break;
      case 'R': __m_put_date(out, "%H:%M", date); break;
      case 'T': case 'X': __m_put_date(out, "%H:%M:%S", date); break;
      default: __tenet_unmodelled("this conversion of strftime");
    }
  }
}

// If the text does not fit, what the buffer holds is indeterminate.
__SIZE_TYPE__ __lib_strftime(char *s, __SIZE_TYPE__ room, const char *format, const void *date) {
  struct __m_sink out = {0, s, room, 0};
  __m_put_date(&out, format, (const struct __m_date *)date);
  if (out.count >= room) {
    __tenet_unset(s, room);
    return 0;
  }
  s[out.count] = 0;
  return out.count;
}

char *__lib_asctime_r(const void *date, char *s) {
  if (!date || !__lib_strftime(s, 26, "%c\n", date)) __tenet_unmodelled("the text of a date that has no usual form");
  return s;
}

char *__lib_ctime_r(const long *time, char *s) {
  struct __m_date date;
  return __lib_asctime_r(__lib_localtime_r(time, &date), s);
}

char __m_result_of_asctime_and_ctime[26];

char *__lib_asctime(const void *date) { return __lib_asctime_r(date, __m_result_of_asctime_and_ctime); }

char *__lib_ctime(const long *time) { return __lib_asctime(__lib_localtime(time)); }
