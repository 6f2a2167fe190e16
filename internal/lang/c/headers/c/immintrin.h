// Only what a spin loop uses, which changes nothing under sequential consistency.
#define _mm_pause() ((void)0)
#define _mm_mfence() ((void)0)
#define _mm_lfence() ((void)0)
#define _mm_sfence() ((void)0)
