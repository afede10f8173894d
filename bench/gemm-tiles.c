// The int8 GEMM of rvv-ext/gemm.c, with the same data and checksum, on XMATRIX, XIME or SME2, or in WebAssembly SIMD.
#include <stddef.h>
#include <stdint.h>

enum { SIZE = 256 };

static int8_t a[SIZE][SIZE], b[SIZE][SIZE];
static int32_t c[SIZE][SIZE];

#if defined(XMATRIX)
asm(".include \"macros.inc\"");

static void prepare(void) { asm volatile("msettypei zero, e8, accq"); }

static void multiply(void) {
  size_t m, k, n;
  asm volatile("msettilem %0, %1" : "=r"(m) : "r"((size_t)SIZE));
  asm volatile("msettilek %0, %1" : "=r"(k) : "r"((size_t)SIZE));
  asm volatile("msettilen %0, %1" : "=r"(n) : "r"((size_t)SIZE));
  for (size_t i = 0; i < SIZE; i += m)
    for (size_t j = 0; j < SIZE; j += n) {
      asm volatile("mlce32.m acc0, (%0), %1" : : "r"(&c[i][j]), "r"(sizeof *c) : "memory");
      for (size_t s = 0; s < SIZE; s += k) {
        asm volatile("mlae8.m tr0, (%0), %1" : : "r"(&a[i][s]), "r"(sizeof *a));
        asm volatile("mlbe8.m tr1, (%0), %1" : : "r"(&b[s][j]), "r"(sizeof *b));
        asm volatile("mqma.mm acc0, tr0, tr1");
      }
      asm volatile("msce32.m acc0, (%0), %1" : : "r"(&c[i][j]), "r"(sizeof *c) : "memory");
    }
}

#elif defined(XIME)
asm(".include \"macros.inc\"");

// An element of A or B is four steps of depth, so B is packed once, as weights are.
static int8_t packed[SIZE / 4][SIZE][4];
enum { DEPTH = SIZE / 4 };

static void prepare(void) {
  for (int k = 0; k < SIZE; k++)
    for (int j = 0; j < SIZE; j++) packed[k / 4][j][k % 4] = b[k][j];
  asm volatile(".option push\n.option arch, +v\nvsetvli t0, zero, e32, m1, ta, ma\n.option pop" : : : "t0");
}

#define ROW(c0, c1, c2, c3, from_a)                                                      \
  "mgemmx.i4 v" #c0 ", v" #from_a ", v12, %0\nmgemmx.i4 v" #c1 ", v" #from_a ", v13, %0\n" \
  "mgemmx.i4 v" #c2 ", v" #from_a ", v14, %0\nmgemmx.i4 v" #c3 ", v" #from_a ", v15, %0\n"

// The manual's micro-kernel.
static void multiply(void) {
  size_t lambda, tiles;
  asm volatile("mlambda %0\nmtiles %1" : "=r"(lambda), "=r"(tiles));
  for (size_t i = 0; i < SIZE; i += 4 * lambda)
    for (size_t j = 0; j < SIZE; j += 4 * lambda * tiles) {
      asm volatile("mload v16, (%0), %1, 4, 4" : : "r"(&c[i][j]), "r"((size_t)SIZE) : "memory");
      for (size_t k = 0; k < DEPTH;) {
        asm volatile("mload v8, (%0), %1, 4, 1" : : "r"(&a[i][4 * k]), "r"((size_t)DEPTH));
        for (size_t x = 0; x < tiles; x++, k += lambda) {
          asm volatile("mload v12, (%0), %1, 1, 4" : : "r"(packed[k][j]), "r"((size_t)SIZE));
          asm volatile(ROW(16, 17, 18, 19, 8) ROW(20, 21, 22, 23, 9) ROW(24, 25, 26, 27, 10) ROW(28, 29, 30, 31, 11)
                       : : "r"(x));
        }
      }
      asm volatile("mstore v16, (%0), %1, 4, 4" : : "r"(&c[i][j]), "r"((size_t)SIZE) : "memory");
    }
}

#elif defined(SME2)
#include <arm_sme.h>

// A lane holds four steps of depth, so both operands are packed once.
static int8_t rows[SIZE / 4][SIZE][4], columns[SIZE / 4][SIZE][4];

static void prepare(void) {
  for (int k = 0; k < SIZE; k++)
    for (int i = 0; i < SIZE; i++) rows[k / 4][i][k % 4] = a[i][k], columns[k / 4][i][k % 4] = b[k][i];
}

#define EACH_TILE(DO) DO(0, 0, 0) DO(1, 0, 1) DO(2, 1, 0) DO(3, 1, 1)
#define LOAD(tile, down, across) svld1_hor_za32(tile, r, all, &c[i + down * side + r][j + across * side]);
#define STORE(tile, down, across) svst1_hor_za32(tile, r, all, &c[i + down * side + r][j + across * side]);
#define ADD(tile, down, across) svmopa_za32_m(tile, all, all, svget2(from_a, down), svget2(from_b, across));

__arm_new("za") __arm_locally_streaming static void multiply(void) {
  svbool_t all = svptrue_b8();
  int side = svcntw();
  for (int i = 0; i < SIZE; i += 2 * side)
    for (int j = 0; j < SIZE; j += 2 * side) {
      for (int r = 0; r < side; r++) { EACH_TILE(LOAD) }
      for (int k = 0; k < SIZE / 4; k++) {
        svint8x2_t from_a = svld1_x2(svptrue_c8(), rows[k][i]), from_b = svld1_x2(svptrue_c8(), columns[k][j]);
        EACH_TILE(ADD)
      }
      for (int r = 0; r < side; r++) { EACH_TILE(STORE) }
    }
}

// Older C libraries lack this routine. It is never called, since no caller here has anything in ZA.
__attribute__((weak)) void __arm_tpidr2_save(void) { __builtin_trap(); }

#else
#include <wasm_simd128.h>

// Both operands are widened and paired once, which is the best case for i32x4.dot_i16x8_s.
static int16_t wide_a[SIZE][SIZE], wide_b[SIZE / 16][SIZE / 2][16][2];

static void prepare(void) {
  for (int i = 0; i < SIZE; i++)
    for (int j = 0; j < SIZE; j++) {
      wide_a[i][j] = a[i][j];
      wide_b[j / 16][i / 2][j % 16][i % 2] = b[i][j];
    }
}

static void multiply(void) {
  for (int i = 0; i < SIZE; i += 2)
    for (int j = 0; j < SIZE; j += 16) {
      v128_t sums[8];
      for (int s = 0; s < 8; s++) sums[s] = wasm_v128_load(&c[i + s / 4][j + s % 4 * 4]);
      for (int k = 0; k < SIZE / 2; k++)
#pragma clang loop unroll(full)
        for (int s = 0; s < 8; s++) {
          v128_t from_a = wasm_v128_load32_splat(&wide_a[i + s / 4][2 * k]);
          v128_t from_b = wasm_v128_load(wide_b[j / 16][k][s % 4 * 4]);
          sums[s] = wasm_i32x4_add(sums[s], wasm_i32x4_dot_i16x8(from_a, from_b));
        }
      for (int s = 0; s < 8; s++) wasm_v128_store(&c[i + s / 4][j + s % 4 * 4], sums[s]);
    }
}
#endif

uint32_t checksum_after(int repeats) {
  uint32_t seed = 1;
  for (int i = 0; i < SIZE * SIZE; i++) {
    seed = seed * 1664525 + 1013904223;
    a[i / SIZE][i % SIZE] = seed >> 24;
    b[i / SIZE][i % SIZE] = seed >> 16;
  }
  prepare();
  for (int repeat = 0; repeat < repeats; repeat++) multiply();
  uint32_t checksum = 0;
  for (int i = 0; i < SIZE * SIZE; i++) checksum = checksum * 31 + c[i / SIZE][i % SIZE];
  return checksum;
}

#ifndef __wasm__
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments) { printf("%08x\n", checksum_after(atoi(arguments[1]))); }
#endif
