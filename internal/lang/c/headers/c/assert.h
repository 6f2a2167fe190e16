#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __tenet_assert((__VA_ARGS__), "assert", "assertion failed: " #__VA_ARGS__)
#endif

void __assert_fail(const char *, const char *, unsigned, const char *);

#ifndef __cplusplus
#define static_assert _Static_assert
#endif
