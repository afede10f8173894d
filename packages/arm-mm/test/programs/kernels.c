// Functions to call from a relocatable object, with code, constant and writable data relocations.
#include <arm_neon.h>
#include <stddef.h>

static const int32_t bias[4] = {1, -20, 300, -4000};
int calls;

__attribute__((noinline)) int32x4_t start(void) { return calls++, vld1q_s32(bias + 0); }

int dot(const uint8_t *a, const int8_t *b, size_t length) {
  int32x4_t sums = start();
  for (size_t k = 0; k < length; k += 16) sums = vusdotq_s32(sums, vld1q_u8(a + k), vld1q_s8(b + k));
  return vaddvq_s32(sums);
}

float scaled_calls(float scale) { return scale * calls; }

void elsewhere(void);
void needs_more(void) { elsewhere(); }
