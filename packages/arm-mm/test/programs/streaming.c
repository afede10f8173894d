// Functions for which the compiler calls the SME support routines and the memory functions.
#include <arm_sme.h>

__arm_new("za") __arm_locally_streaming __attribute__((noinline)) static void spoil_za(void) {
  svmopa_za32_m(0, svptrue_b8(), svptrue_b8(), svdup_s8(99), svdup_s8(99));
}

// out[i][j] = a[i] * b[j]. The call in the middle makes ZA be saved lazily, and restored.
__arm_new("za") __arm_locally_streaming void outer(const float *a, const float *b, float *out, long count) {
  svbool_t some = svwhilelt_b32(0L, count);
  svmopa_za32_m(0, some, some, svld1(some, a), svld1(some, b));
  spoil_za();
  for (int i = 0; i < count; i++) svst1_hor_za32(0, i, some, out + i * count);
}

__arm_locally_streaming void shift_in_zeros(char *bytes, long count, long by) {
  __builtin_memmove(bytes + by, bytes, count - by);
  __builtin_memset(bytes, 0, by);
}

void copy(char *to, const char *from, long count) { __builtin_memcpy(to, from, count); }

long is_streaming(void) __arm_streaming_compatible { return __arm_in_streaming_mode(); }
