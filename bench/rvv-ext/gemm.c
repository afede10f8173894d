// C += A * B with RVV intrinsics, four rows at a time, at any VLEN. INT8 chooses int8 with int32 sums;
// otherwise all is f32.
#include <riscv_vector.h>
#include <stdio.h>
#include <string.h>

enum { SIZE = 256 };

#ifdef INT8
typedef int8_t operand;
typedef int32_t sum;
typedef vint32m4_t sums;
#define LOAD_SUMS __riscv_vle32_v_i32m4
#define LOAD_ROW(at, vl) __riscv_vsext_vf2(__riscv_vle8_v_i8m1(at, vl), vl)
#define MULTIPLY_ADD __riscv_vwmacc
#define OPERAND(bits) (bits)
#else
typedef float operand;
typedef float sum;
typedef vfloat32m4_t sums;
#define LOAD_SUMS __riscv_vle32_v_f32m4
#define LOAD_ROW __riscv_vle32_v_f32m4
#define MULTIPLY_ADD __riscv_vfmacc
#define OPERAND(bits) ((bits) / 100.0f)
#endif

static operand a[SIZE][SIZE], b[SIZE][SIZE];
static sum c[SIZE][SIZE];

static void multiply_tile(int row, int column, size_t vl) {
  sums first = LOAD_SUMS(&c[row][column], vl), second = LOAD_SUMS(&c[row + 1][column], vl);
  sums third = LOAD_SUMS(&c[row + 2][column], vl), fourth = LOAD_SUMS(&c[row + 3][column], vl);
  for (int k = 0; k < SIZE; k++) {
    __auto_type from_b = LOAD_ROW(&b[k][column], vl);
    first = MULTIPLY_ADD(first, a[row][k], from_b, vl);
    second = MULTIPLY_ADD(second, a[row + 1][k], from_b, vl);
    third = MULTIPLY_ADD(third, a[row + 2][k], from_b, vl);
    fourth = MULTIPLY_ADD(fourth, a[row + 3][k], from_b, vl);
  }
  __riscv_vse32(&c[row][column], first, vl);
  __riscv_vse32(&c[row + 1][column], second, vl);
  __riscv_vse32(&c[row + 2][column], third, vl);
  __riscv_vse32(&c[row + 3][column], fourth, vl);
}

int main(void) {
  uint32_t seed = 1;
  for (int i = 0; i < SIZE * SIZE; i++) {
    seed = seed * 1664525 + 1013904223;
    a[i / SIZE][i % SIZE] = OPERAND((int8_t)(seed >> 24));
    b[i / SIZE][i % SIZE] = OPERAND((int8_t)(seed >> 16));
  }
  for (int repeat = 0; repeat < REPEATS; repeat++)
    for (int row = 0; row < SIZE; row += 4)
      for (size_t column = 0, vl; (vl = __riscv_vsetvl_e32m4(SIZE - column)); column += vl)
        multiply_tile(row, column, vl);

  uint32_t checksum = 0;
  for (int i = 0; i < SIZE * SIZE; i++) {
    uint32_t bits;
    memcpy(&bits, &c[i / SIZE][i % SIZE], sizeof bits);
    checksum = checksum * 31 + bits;
  }
  printf("%08x\n", checksum);
}
