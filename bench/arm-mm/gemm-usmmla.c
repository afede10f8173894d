// C (int32) += A (uint8) * B (int8), in 8x8 tiles of USMMLA.
#include <arm_neon.h>
#include <stdio.h>

enum { SIZE = 512, TILE = 8, REPEATS = 96 };

// Packed: for each tile of 8 rows (or columns) and each 8 steps of depth, 8 bytes of each row.
static uint8_t a[SIZE * SIZE];
static int8_t b[SIZE * SIZE];
static int32_t c[SIZE * SIZE];

static void multiply_tile(const uint8_t *rows, const int8_t *columns, int32_t *out) {
  int32x4_t sums[4][4];
  for (int i = 0; i < 16; i++) sums[i / 4][i % 4] = vld1q_s32(out + 4 * i);
  for (int k = 0; k < SIZE * TILE; k += 64) {
#pragma clang loop unroll(full)
    for (int i = 0; i < 16; i++) {
      uint8x16_t two_rows = vld1q_u8(rows + k + 16 * (i / 4));
      int8x16_t two_columns = vld1q_s8(columns + k + 16 * (i % 4));
      sums[i / 4][i % 4] = vusmmlaq_s32(sums[i / 4][i % 4], two_rows, two_columns);
    }
  }
  for (int i = 0; i < 16; i++) vst1q_s32(out + 4 * i, sums[i / 4][i % 4]);
}

int main(void) {
  uint32_t seed = 1;
  for (int i = 0; i < SIZE * SIZE; i++) {
    seed = seed * 1664525 + 1013904223;
    a[i] = seed >> 24;
    b[i] = seed >> 16;
  }
  for (int repeat = 0; repeat < REPEATS; repeat++)
    for (int row = 0; row < SIZE; row += TILE)
      for (int column = 0; column < SIZE; column += TILE)
        multiply_tile(a + row * SIZE, b + column * SIZE, c + row * SIZE + column * TILE);

  uint32_t checksum = 0;
  for (int i = 0; i < SIZE * SIZE; i++) checksum = checksum * 31 + c[i];
  printf("%08x\n", checksum);
}
