// C = A * B with AdvSIMD, in tiles of 8 by 8. -DF32 and -DF16 use FMLA, and -DBF16 uses BFMMLA.
#include <arm_neon.h>

#include "checksum.h"

enum { SIZE = 256, TILE = 8 };

// Inputs are packed in the order that a tile reads them, and the output in the order that it is written.
#if defined(F32)
enum { REPEATS = 48 };
typedef float input, output;

static void multiply_tile(const input *rows, const input *columns, output *out) {
  float32x4_t sums[2 * TILE] = {0};
  for (int k = 0; k < SIZE * TILE; k += TILE) {
#pragma clang loop unroll(full)
    for (int i = 0; i < 2 * TILE; i++)
      sums[i] = vfmaq_n_f32(sums[i], vld1q_f32(columns + k + 4 * (i % 2)), rows[k + i / 2]);
  }
  __builtin_memcpy(out, sums, sizeof sums);
}
#elif defined(F16)
enum { REPEATS = 18 };
typedef float16_t input, output;

static void multiply_tile(const input *rows, const input *columns, output *out) {
  float16x8_t sums[TILE] = {0};
  for (int k = 0; k < SIZE * TILE; k += TILE) {
#pragma clang loop unroll(full)
    for (int i = 0; i < TILE; i++) sums[i] = vfmaq_n_f16(sums[i], vld1q_f16(columns + k), rows[k + i]);
  }
  __builtin_memcpy(out, sums, sizeof sums);
}
#elif defined(BF16)
enum { REPEATS = 12 };
typedef bfloat16_t input;
typedef float output;

static void multiply_tile(const input *rows, const input *columns, output *out) {
  float32x4_t sums[16] = {0};
  for (int k = 0; k < SIZE * TILE; k += 4 * TILE) {
#pragma clang loop unroll(full)
    for (int i = 0; i < 16; i++)
      sums[i] = vbfmmlaq_f32(sums[i], vld1q_bf16(rows + k + 8 * (i / 4)), vld1q_bf16(columns + k + 8 * (i % 4)));
  }
  __builtin_memcpy(out, sums, sizeof sums);
}
#endif

static input a[SIZE * SIZE], b[SIZE * SIZE];
static output c[SIZE * SIZE];

int main(void) {
  for (int i = 0; i < SIZE * SIZE; i++) a[i] = random_float(), b[i] = random_float();
  for (int repeat = 0; repeat < REPEATS; repeat++)
    for (int row = 0; row < SIZE; row += TILE)
      for (int column = 0; column < SIZE; column += TILE)
        multiply_tile(a + row * SIZE, b + column * SIZE, c + row * SIZE + column * TILE);
  print_checksum(c, sizeof c);
}
