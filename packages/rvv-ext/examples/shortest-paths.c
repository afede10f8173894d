// All shortest paths in a graph, by squaring its matrix over the (min, +) semiring of IME Option C.
//
//   lanewise-rvv-ext macros --isa rv64gcv_xime -o xime.inc
//   riscv64-linux-gnu-gcc -O2 -static shortest-paths.c -o paths
//   lanewise-rvv-ext run --isa rv64gcv_xime --vlen 512 paths
#include <stdint.h>
#include <stdio.h>
#include <string.h>

// The compiler builds for rv64gc, so it leaves the vector registers to us.
asm(".include \"xime.inc\"");
#define VECTOR(text) ".option push\n.option arch, +v\n" text "\n.option pop"

enum { N = 23, FAR = INT16_MAX };

// One register of d becomes min(d, d ⊗ d). Sums saturate, so FAR stays FAR.
static void relax(int16_t d[N][N], long i, long j, long lambda) {
  asm volatile("msetlim %0, %1" : : "r"(N - i), "r"(N - j));
  asm volatile("mload v3, (%0), %1, 1, 1" : : "r"(&d[i][j]), "r"((long)N) : "memory");
  for (long k = 0; k < N; k += lambda) {
    // Elements beyond the edge must be the identity of min, which mload.u leaves in place.
    asm volatile(VECTOR("vmv.v.x v1, %0\nvmv.v.x v2, %0") : : "r"((long)FAR));
    asm volatile("msetlim %0, %1" : : "r"(N - i), "r"(N - k));
    asm volatile("mload.u v1, (%0), %1, 1, 1" : : "r"(&d[i][k]), "r"((long)N) : "memory");
    asm volatile("msetlim %0, %1" : : "r"(N - k), "r"(N - j));
    asm volatile("mload.u v2, (%0), %1, 1, 1" : : "r"(&d[k][j]), "r"((long)N) : "memory");
    asm volatile("mgemm0.imin v3, v1, v2");
  }
  asm volatile("msetlim %0, %1" : : "r"(N - i), "r"(N - j));
  asm volatile("mstore v3, (%0), %1, 1, 1" : : "r"(&d[i][j]), "r"((long)N) : "memory");
}

int main(void) {
  static int16_t d[N][N], expected[N][N];
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) d[i][j] = i == j ? 0 : (i * 5 + j * 3) % 7 == 1 || j == i + 1 ? (i * j) % 19 + 1 : FAR;
  memcpy(expected, d, sizeof d);

  long lambda, tiles;
  asm volatile(VECTOR("vsetvli t0, zero, e16, m1, ta, ma") : : : "t0");
  asm volatile("mlambda %0\nmtiles %1" : "=r"(lambda), "=r"(tiles));
  for (int edges = 1; edges < N; edges *= 2)
    for (long i = 0; i < N; i += lambda)
      for (long j = 0; j < N; j += lambda * tiles) relax(d, i, j, lambda);

  // Floyd and Warshall's algorithm.
  for (int k = 0; k < N; k++)
    for (int i = 0; i < N; i++)
      for (int j = 0; j < N; j++)
        if (expected[i][k] + expected[k][j] < expected[i][j]) expected[i][j] = expected[i][k] + expected[k][j];
  int right = 0;
  for (int i = 0; i < N * N; i++) right += d[i / N][i % N] == expected[i / N][i % N];
  printf("%d of %d elements agree with plain C\n", right, N * N);
  return right != N * N;
}
