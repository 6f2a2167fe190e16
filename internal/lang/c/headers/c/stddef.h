typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef struct { long long __wide[4] __attribute__((aligned(16))); } max_align_t;
#define offsetof(type, member) __builtin_offsetof(type, member)

#ifdef __cplusplus
#define NULL nullptr
#else
#define NULL ((void *)0)
typedef __WCHAR_TYPE__ wchar_t;
#endif
