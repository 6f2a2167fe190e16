// Only what a spin loop uses. The fences for loads and for stores alone have no counterpart in C.
#define _mm_pause() ((void)0)
#define _mm_mfence() __tenet_fence(5)
#define _mm_lfence() ((void)0)
#define _mm_sfence() ((void)0)
