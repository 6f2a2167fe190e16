// What every program has before its first line.
#define __TENET__ 1
#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __GNUC__ 12
#define __GNUC_MINOR__ 0
#define __linux__ 1
#define __unix__ 1
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__
#define __CHAR_BIT__ 8
#define __INT_MAX__ 2147483647
#define __LONG_LONG_MAX__ 9223372036854775807LL
#define __SIZEOF_SHORT__ 2
#define __SIZEOF_INT__ 4
#define __SIZEOF_LONG_LONG__ 8
#define __SIZEOF_POINTER__ __SIZEOF_LONG__
#define __SIZEOF_SIZE_T__ __SIZEOF_LONG__
#define __WCHAR_TYPE__ int
#define __INT32_TYPE__ int
#define __UINT32_TYPE__ unsigned
#define __UINT64_TYPE__ unsigned __INT64_TYPE__
#define __SIZE_TYPE__ unsigned __PTRDIFF_TYPE__
#define __INTPTR_TYPE__ __PTRDIFF_TYPE__
#define __UINTPTR_TYPE__ __SIZE_TYPE__

#ifdef __LP64__
#define _LP64 1
#define __SIZEOF_LONG__ 8
#define __LONG_MAX__ 9223372036854775807L
#define __SIZE_MAX__ 18446744073709551615UL
#define __PTRDIFF_TYPE__ long
#define __PTRDIFF_MAX__ __LONG_MAX__
#define __INT64_TYPE__ long
#else
#define __SIZEOF_LONG__ 4
#define __LONG_MAX__ 2147483647L
#define __SIZE_MAX__ 4294967295U
#define __PTRDIFF_TYPE__ int
#define __PTRDIFF_MAX__ __INT_MAX__
#define __INT64_TYPE__ long long
#endif

#ifdef __cplusplus
#define __BOOL__ bool
#define __tenet_auto auto
#else
#define __STDC_VERSION__ 201112L
#define __BOOL__ _Bool
#define __tenet_auto __auto_type
#endif

// The prototypes in a preprocessed <math.h> name these. The widest has no values here.
typedef struct __float128 __float128, _Float128;
typedef float _Float32;
typedef double _Float64, _Float32x;
typedef long double _Float64x;

#include <tenet/atomics.h>

#ifdef __CINK__
#include <tenet/cink.h>
#endif
