// GCC's built-ins on bits.

int __lib_popcountll(unsigned long long x) {
  int n = 0;
  for (; x; x &= x - 1) n++;
  return n;
}

int __lib_ctzll(unsigned long long x) {
  __tenet_assert(x != 0, "misuse", "the zeros at the end of 0 are counted");
  return __lib_popcountll((x & -x) - 1);
}

int __lib_clzll(unsigned long long x) {
  __tenet_assert(x != 0, "misuse", "the zeros at the start of 0 are counted");
  int n = 64;
  for (; x; x >>= 1) n--;
  return n;
}

int __lib_popcount(unsigned x) { return __lib_popcountll(x); }

int __lib_ctz(unsigned x) { return __lib_ctzll(x); }

int __lib_clz(unsigned x) { return __lib_clzll(x) - 8 * (int)(8 - sizeof x); }

int __lib_popcountl(unsigned long x) { return __lib_popcountll(x); }

int __lib_ctzl(unsigned long x) { return __lib_ctzll(x); }

int __lib_clzl(unsigned long x) { return __lib_clzll(x) - 8 * (int)(8 - sizeof x); }

unsigned short __lib_bswap16(unsigned short x) { return x << 8 | x >> 8; }

unsigned __lib_bswap32(unsigned x) { return (unsigned)__lib_bswap16(x) << 16 | __lib_bswap16(x >> 16); }

unsigned long long __lib_bswap64(unsigned long long x) {
  return (unsigned long long)__lib_bswap32(x) << 32 | __lib_bswap32(x >> 32);
}
