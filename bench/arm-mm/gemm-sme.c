// C = A * B in single precision with FMOPA, in blocks of two tiles by two.
#include <arm_sme.h>

#include "checksum.h"

enum { SIZE = 256, REPEATS = 48 };

// A is stored transposed.
static float a[SIZE * SIZE], b[SIZE * SIZE], c[SIZE * SIZE];

static void multiply_block(const float *rows, const float *columns, float *out) __arm_streaming __arm_inout("za") {
  svbool_t all = svptrue_b32();
  int side = svcntw();
  svzero_za();
  for (int k = 0; k < SIZE * SIZE; k += SIZE) {
    svfloat32_t top = svld1(all, rows + k), bottom = svld1(all, rows + k + side);
    svfloat32_t left = svld1(all, columns + k), right = svld1(all, columns + k + side);
    svmopa_za32_m(0, all, all, top, left);
    svmopa_za32_m(1, all, all, top, right);
    svmopa_za32_m(2, all, all, bottom, left);
    svmopa_za32_m(3, all, all, bottom, right);
  }
  for (int i = 0; i < side; i++, out += SIZE) {
    svst1_hor_za32(0, i, all, out);
    svst1_hor_za32(1, i, all, out + side);
    svst1_hor_za32(2, i, all, out + side * SIZE);
    svst1_hor_za32(3, i, all, out + side * SIZE + side);
  }
}

__arm_new("za") __arm_locally_streaming static void multiply(void) {
  for (int row = 0; row < SIZE; row += 2 * svcntw())
    for (int column = 0; column < SIZE; column += 2 * svcntw())
      multiply_block(a + row, b + column, c + row * SIZE + column);
}

// Older C libraries lack this routine. It is never called, since no caller here has anything in ZA.
__attribute__((weak)) void __arm_tpidr2_save(void) { __builtin_trap(); }

int main(void) {
  for (int i = 0; i < SIZE * SIZE; i++) a[i] = random_float(), b[i] = random_float();
  for (int repeat = 0; repeat < REPEATS; repeat++) multiply();
  print_checksum(c, sizeof c);
}
