// An int8 matrix product on the tensor extension, built with a stock compiler.
//
//   lanewise-rvv-ext macros --isa rv64gcv_xtensor -o xtensor.inc
//   riscv64-linux-gnu-gcc -O2 -static tensor-matmul.c -o tensor-matmul
//   lanewise-rvv-ext run --isa rv64gcv_xtensor tensor-matmul
#include <stdint.h>
#include <stdio.h>

__asm__(".include \"xtensor.inc\"");

enum { M = 40, K = 50, N = 6 };

#define INT8 (0x11ull << 59)
#define INT32 (0x15ull << 59)
#define MATRIX(rows, columns) (1ull << 48 | (uint64_t)(rows) << 32 | 1 << 16 | (columns))

// Describes one matrix twice: at an offset in local memory, and where it lies in main memory.
#define DESCRIBE(local, global, type, offset, array, shape)                                 \
  __asm__ volatile("sg.cfgtr " #local ", %0\n sg.cfgtr.shape " #local ", %2\n"              \
                   "sg.cfggt " #global ", %1\n sg.cfggt.shape " #global ", %2" ::"r"(type | offset), \
                   "r"(type | (uintptr_t)array), "r"(shape))

static int8_t x[M][K], w[K][N];
static int32_t out[M][N];

int main(void) {
  for (int k = 0; k < K; k++) {
    for (int m = 0; m < M; m++) x[m][k] = 7 * m - 11 * k;
    for (int n = 0; n < N; n++) w[k][n] = 13 * k + 29 * n;
  }

  DESCRIBE(ta8, ga0, INT8, 0, x, MATRIX(M, K));
  DESCRIBE(ta9, ga1, INT8, 0x1000, w, MATRIX(K, N));
  DESCRIBE(ta10, ga2, INT32, 0x2000, out, MATRIX(M, N));
  __asm__ volatile("sg.ls.ld ta8, ga0\n"
                   "sg.ls.ld ta9, ga1\n"
                   "sg.mm.nn ta10, ta8, ta9, ca0, 0, 0\n"
                   "sg.ls.st ga2, ta10\n"
                   "sg.sync.i zero, 0" ::: "memory");

  int agree = 0;
  for (int m = 0; m < M; m++)
    for (int n = 0; n < N; n++) {
      int32_t sum = 0;
      for (int k = 0; k < K; k++) sum += x[m][k] * w[k][n];
      agree += sum == out[m][n];
    }
  printf("%d of %d elements equal plain C\n", agree, M * N);
  return agree != M * N;
}
