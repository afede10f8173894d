/*
 * A complex Q15 matrix multiply with _cmatmpyr1, beside the plain loop that it is often said to equal.
 *
 *   lanewise-c66x run matmul.c
 *
 * They are not equal. The loop rounds every product and lets its sum wrap. _cmatmpyr1 adds two products
 * exactly before it rounds, and both it and _dsadd2 saturate.
 */
#include <c6x.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  short im, re;
} cplx;

/* c = a * b, where a is rows x depth and b is depth x columns. All three sizes are even. */
void multiply(const cplx *restrict a, const cplx *restrict b, cplx *restrict c, int rows, int depth, int columns) {
  _nassert((int)a % 8 == 0 && (int)b % 8 == 0 && (int)c % 8 == 0);
  for (int i = 0; i < rows; i += 2) {
    for (int j = 0; j < columns; j += 2) {
      long long upper = 0, lower = 0;
#pragma MUST_ITERATE(1)
      for (int k = 0; k < depth; k += 2) {
        __x128_t block = _llto128(_amem8_const(&b[(k + 1) * columns + j]), _amem8_const(&b[k * columns + j]));
        upper = _dsadd2(upper, _cmatmpyr1(_amem8_const(&a[i * depth + k]), block));
        lower = _dsadd2(lower, _cmatmpyr1(_amem8_const(&a[(i + 1) * depth + k]), block));
      }
      _amem8(&c[i * columns + j]) = upper;
      _amem8(&c[(i + 1) * columns + j]) = lower;
    }
  }
}

void multiply_rounding_each(const cplx *a, const cplx *b, cplx *c, int rows, int depth, int columns) {
  for (int i = 0; i < rows; i++) {
    for (int j = 0; j < columns; j++) {
      cplx sum = {0, 0};
      for (int k = 0; k < depth; k++) {
        cplx x = a[i * depth + k], y = b[k * columns + j];
        sum.re += (x.re * y.re - x.im * y.im + 0x4000) >> 15;
        sum.im += (x.re * y.im + x.im * y.re + 0x4000) >> 15;
      }
      c[i * columns + j] = sum;
    }
  }
}

enum { SIZE = 32 };

#pragma DATA_ALIGN(a, 8)
#pragma DATA_ALIGN(b, 8)
static cplx a[SIZE * SIZE], b[SIZE * SIZE], fast[SIZE * SIZE], plain[SIZE * SIZE];

static short random_below(int limit) {
  static unsigned state = 1;
  state = state * 1664525 + 1013904223;
  return (int)(state >> 16) % (2 * limit) - limit;
}

static void compare(int depth, int limit) {
  for (int i = 0; i < SIZE * SIZE; i++) {
    a[i].re = random_below(limit), a[i].im = random_below(limit);
    b[i].re = random_below(limit), b[i].im = random_below(limit);
  }
  CSR = _clr(CSR, 9, 9);
  multiply(a, b, fast, SIZE, depth, SIZE);
  multiply_rounding_each(a, b, plain, SIZE, depth, SIZE);

  int differing = 0, most = 0;
  for (int i = 0; i < 2 * SIZE * SIZE; i++) {
    int difference = abs(((short *)fast)[i] - ((short *)plain)[i]);
    differing += difference != 0;
    if (difference > most) most = difference;
  }
  printf("depth %2d, parts within %5d: %2d%% differ, by up to %5d; SAT = %u\n", depth, limit,
         100 * differing / (2 * SIZE * SIZE), most, _extu(CSR, 22, 31));
}

int main(void) {
  a[0].re = a[1].re = 1;
  b[0].re = b[2].re = 0x4000;
  multiply(a, b, fast, 2, 2, 2);
  multiply_rounding_each(a, b, plain, 2, 2, 2);
  printf("1 * 0.5 + 1 * 0.5: _cmatmpyr1 gives %d, and rounding each product gives %d\n", fast[0].re, plain[0].re);

  compare(2, 4096);
  compare(32, 4096);
  compare(32, 32768);
  return 0;
}
