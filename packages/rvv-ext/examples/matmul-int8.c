// An int8 matrix product on the Matrix Extension, for any MLEN and RLEN, from a stock compiler.
//
//   lanewise-rvv-ext macros --isa rv64gc_xmatrix -o xmatrix.inc
//   riscv64-linux-gnu-gcc -O2 -static matmul-int8.c -o matmul
//   lanewise-rvv-ext run --isa rv64gc_xmatrix --mlen 2048 --rlen 256 matmul
#include <stdint.h>
#include <stdio.h>

asm(".include \"xmatrix.inc\"");

// c (m × n) = a (m × k) × b (k × n), all row-major.
static void matmul(int32_t *c, const int8_t *a, const int8_t *b, size_t m, size_t k, size_t n) {
  size_t tile_m, tile_k, tile_n;
  asm volatile("msettypei zero, e8, accq");
  for (size_t i = 0; i < m; i += tile_m) {
    asm volatile("msettilem %0, %1" : "=r"(tile_m) : "r"(m - i));
    for (size_t j = 0; j < n; j += tile_n) {
      asm volatile("msettilen %0, %1" : "=r"(tile_n) : "r"(n - j));
      asm volatile("mqemulc.mi acc0, acc0, 0");
      for (size_t s = 0; s < k; s += tile_k) {
        asm volatile("msettilek %0, %1" : "=r"(tile_k) : "r"(k - s));
        asm volatile("mlae8.m tr0, (%0), %1" : : "r"(&a[i * k + s]), "r"(k) : "memory");
        asm volatile("mlbe8.m tr1, (%0), %1" : : "r"(&b[s * n + j]), "r"(n) : "memory");
        asm volatile("mqma.mm acc0, tr0, tr1");
      }
      asm volatile("msce32.m acc0, (%0), %1" : : "r"(&c[i * n + j]), "r"(n * sizeof *c) : "memory");
    }
  }
}

int main(void) {
  enum { M = 37, K = 51, N = 45 };
  static int8_t a[M * K], b[K * N];
  static int32_t c[M * N];
  for (int i = 0; i < M * K; i++) a[i] = i * 37;
  for (int i = 0; i < K * N; i++) b[i] = i % 251;
  matmul(c, a, b, M, K, N);

  int right = 0;
  for (int i = 0; i < M * N; i++) {
    int32_t expected = 0;
    for (int s = 0; s < K; s++) expected += a[i / N * K + s] * b[s * N + i % N];
    right += c[i] == expected;
  }
  printf("%d of %d elements agree with plain C\n", right, M * N);
  return right != M * N;
}
