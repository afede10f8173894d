// The example extension from C, with a compiler that has never heard of it.
//
//   lanewise-rvv-ext macros --extension xdot.js -o xdot.inc
//   riscv64-linux-gnu-gcc -O2 -static dot.c -o dot
//   lanewise-rvv-ext run --extension xdot.js dot
#include <stdint.h>
#include <stdio.h>
#include <string.h>

asm(".include \"xdot.inc\"");

static int32_t dot(const int8_t *a, const int8_t *b, size_t count) {
  asm volatile("dot.clear");
  for (size_t i = 0; i < count; i += 4) {
    int32_t left, right;
    memcpy(&left, a + i, 4);
    memcpy(&right, b + i, 4);
    asm volatile("dot.acc %0, %1" : : "r"(left), "r"(right));
  }
  int32_t sum;
  asm volatile("dot.take %0" : "=r"(sum));
  return sum;
}

int main(void) {
  enum { COUNT = 4096 };
  static int8_t a[COUNT], b[COUNT];
  int32_t expected = 0;
  for (int i = 0; i < COUNT; i++) {
    a[i] = i * 37;
    b[i] = i % 251;
    expected += a[i] * b[i];
  }
  int32_t sum = dot(a, b, COUNT);
  printf("xdot gives %d, and plain C gives %d\n", sum, expected);
  return sum != expected;
}
