/* A 4xK by Kx4 complex Q15 multiply, REPEATS times: with intrinsics for the C66x, and in plain C elsewhere. */
#include <stdio.h>

enum { K = 1024 };

typedef struct {
  short im, re;
} cplx;

static cplx inputs[2 * 4 * K], product[4 * 4];

#ifdef _TMS320C6600

__attribute__((noinline)) void matmul4(const cplx *restrict a, const cplx *restrict b, cplx *restrict c) {
  long long sums[4][2] = {{0}};
  for (int k = 0; k < K; k += 2) {
    for (int half = 0; half < 2; half++) {
      const cplx *corner = &b[4 * k + 2 * half];
      __x128_t block = _llto128(_amem8_const(corner + 4), _amem8_const(corner));
      for (int row = 0; row < 4; row++) {
        sums[row][half] = _dsadd2(sums[row][half], _cmatmpyr1(_amem8_const(&a[row * K + k]), block));
      }
    }
  }
  for (int i = 0; i < 8; i++) _amem8(&c[2 * i]) = sums[i / 2][i % 2];
}

#else

static short saturate(long long value) { return value > 32767 ? 32767 : value < -32768 ? -32768 : value; }

__attribute__((noinline)) void matmul4(const cplx *restrict a, const cplx *restrict b, cplx *restrict c) {
  for (int row = 0; row < 4; row++) {
    for (int column = 0; column < 4; column++) {
      cplx sum = {0, 0};
      for (int k = 0; k < K; k += 2) {
        cplx x = a[row * K + k], y = b[4 * k + column], z = a[row * K + k + 1], w = b[4 * k + 4 + column];
        long long re = (long long)(x.re * y.re) - x.im * y.im + z.re * w.re - z.im * w.im;
        long long im = (long long)(x.re * y.im) + x.im * y.re + z.re * w.im + z.im * w.re;
        sum.re = saturate(sum.re + saturate((re + 0x4000) >> 15));
        sum.im = saturate(sum.im + saturate((im + 0x4000) >> 15));
      }
      c[4 * row + column] = sum;
    }
  }
}

#endif

int main(void) {
  unsigned state = 1;
  for (int i = 0; i < 2 * 4 * K; i++) {
    state = state * 1664525 + 1013904223;
    inputs[i].im = (short)state >> 4;
    inputs[i].re = (int)state >> 20;
  }
  /* The compiler cannot know what a call through this does, so it has to make every one. */
  void (*volatile kernel)(const cplx *, const cplx *, cplx *) = matmul4;
  for (int i = 0; i < REPEATS; i++) kernel(inputs, inputs + 4 * K, product);

  unsigned checksum = 0;
  for (int i = 0; i < 4 * 4; i++) {
    checksum = (checksum << 5 | checksum >> 27) + ((unsigned)product[i].re << 16 | (unsigned short)product[i].im);
  }
  printf("checksum = u32 [%u]\n", checksum);
  return 0;
}
