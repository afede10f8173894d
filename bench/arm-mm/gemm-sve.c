// C (int32) += A (int8) * B (int8) with SVE's SDOT, in tiles of 4 rows by 4 vectors.
#include <arm_sve.h>

#include "checksum.h"

enum { SIZE = 512, REPEATS = 72 };

// Packed: for each tile and each 4 steps of depth, 4 bytes of each row (or column).
static int8_t a[SIZE * SIZE], b[SIZE * SIZE];
static int32_t c[SIZE * SIZE];

// Scalable vectors cannot be array elements, so the sums have a name each.
#define EACH_IN_ROW(DO, i) DO(i, 0) DO(i, 1) DO(i, 2) DO(i, 3)
#define EACH_SUM(DO) EACH_IN_ROW(DO, 0) EACH_IN_ROW(DO, 1) EACH_IN_ROW(DO, 2) EACH_IN_ROW(DO, 3)
#define LOAD(i, j) svint32_t sum##i##j = svld1_vnum(all, out + i * SIZE, j);
#define ADD(i, j) sum##i##j = svdot_lane(sum##i##j, svld1_vnum(all, columns, j), four_rows, i);
#define STORE(i, j) svst1_vnum(all, out + i * SIZE, j, sum##i##j);

static void multiply_tile(const int8_t *rows, const int8_t *columns, int32_t *out) {
  svbool_t all = svptrue_b8();
  EACH_SUM(LOAD)
  for (int k = 0; k < SIZE; k += 4, columns += 4 * svcntb()) {
    svint8_t four_rows = svld1rq(all, rows + 4 * k);
    EACH_SUM(ADD)
  }
  EACH_SUM(STORE)
}

int main(void) {
  for (int i = 0; i < SIZE * SIZE; i++) a[i] = random_bits() >> 24, b[i] = random_bits() >> 24;
  for (int repeat = 0; repeat < REPEATS; repeat++)
    for (int row = 0; row < SIZE; row += 4)
      for (int column = 0; column < SIZE; column += 4 * svcntw())
        multiply_tile(a + row * SIZE, b + column * SIZE, c + row * SIZE + column);
  print_checksum(c, sizeof c);
}
