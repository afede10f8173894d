// Int8 work on the tensor extension. Each repeat loads its operands and stores its result.
// CONV chooses a 3 x 3 convolution layer, and PLAIN the same layer in plain C; otherwise it is gemm.c's product.
#include <stdint.h>
#include <stdio.h>

#ifndef PLAIN
__asm__(".include \"xtensor.inc\"");
#endif

#define INT8 (0x11ull << 59)
#define INT32 (0x15ull << 59)
#define SHAPE(c, h, w) (1ull << 48 | (uint64_t)(c) << 32 | (h) << 16 | (w))
#define SET(instruction, word) __asm__ volatile("sg." instruction " %0" ::"r"((uint64_t)(word)))
#define RUN(instruction) __asm__ volatile("sg." instruction ::: "memory")

// Tensor n is in main memory as ga<n>, and in its own 16 KiB of each lane as ta1<n>.
#define DESCRIBE(n, type, array, shape)                \
  SET("cfgtr ta1" #n ",", type | n << 14);             \
  SET("cfgtr.shape ta1" #n ",", shape);                \
  SET("cfggt ga" #n ",", type | (uintptr_t)array);     \
  SET("cfggt.shape ga" #n ",", shape)

static uint32_t seed = 1;

static uint32_t next_random(void) { return seed = seed * 1664525 + 1013904223; }

#ifdef CONV
enum { CHANNELS = 64, SIDE = 56, TAPS = 9, BLOCK = 32, SHIFT = 41 };

static int8_t x[CHANNELS][SIDE][SIDE], w[CHANNELS][CHANNELS / BLOCK][TAPS][BLOCK], out[CHANNELS][SIDE][SIDE];
static int32_t bias[CHANNELS], scale[CHANNELS][2];

static void prepare(void) {
  for (unsigned i = 0; i < sizeof x; i++) ((int8_t *)x)[i] = next_random() >> 24;
  for (unsigned i = 0; i < sizeof w; i++) ((int8_t *)w)[i] = next_random() >> 24;
  for (int c = 0; c < CHANNELS; c++) {
    bias[c] = (int16_t)(next_random() >> 16);
    scale[c][0] = 1 << 30 | next_random() >> 2;
    scale[c][1] = (uint8_t)-SHIFT;
  }
}

#ifdef PLAIN
static int8_t convolve_at(int oc, int row, int column) {
  int64_t sum = bias[oc];
  for (int tap = 0; tap < TAPS; tap++) {
    unsigned i = row + tap / 3 - 1, j = column + tap % 3 - 1;
    if (i >= SIDE || j >= SIDE) continue;
    for (int ic = 0; ic < CHANNELS; ic++) sum += x[ic][i][j] * w[oc][ic / BLOCK][tap][ic % BLOCK];
  }
  int64_t scaled = (sum * scale[oc][0] + (1ll << (SHIFT - 1))) >> SHIFT;
  return scaled < 0 ? 0 : scaled > INT8_MAX ? INT8_MAX : scaled;
}

static void compute(void) {
  for (int oc = 0; oc < CHANNELS; oc++)
    for (int at = 0; at < SIDE * SIDE; at++) out[oc][at / SIDE][at % SIDE] = convolve_at(oc, at / SIDE, at % SIDE);
}
#else
static void compute(void) {
  const uint64_t half_up = 5, pad_by_one = 0x1111ull << 32, three_by_three_with_relu = 0x8000010100030003;
  DESCRIBE(0, INT8, x, SHAPE(CHANNELS, SIDE, SIDE));
  DESCRIBE(1, INT8, w, SHAPE(CHANNELS, CHANNELS / BLOCK * TAPS, BLOCK));
  DESCRIBE(2, INT32, bias, SHAPE(CHANNELS, 1, 1));
  DESCRIBE(3, INT32, scale, SHAPE(CHANNELS, 1, 2));
  DESCRIBE(4, INT8, out, SHAPE(CHANNELS, SIDE, SIDE));
  SET("cfg.round_mode", half_up);
  SET("cfg.pad", pad_by_one);
  SET("cfg.stencil", three_by_three_with_relu);
  RUN("cfg.quant ta13");
  RUN("ls.ld ta10, ga0");
  RUN("ls.ld ta11, ga1");
  RUN("ls.ld ta12, ga2");
  RUN("ls.ld ta13, ga3");
  RUN("conv ta14, ta10, ta11, ta12, 1");
  RUN("ls.st ga4, ta14");
}
#endif

#else
#ifndef SIZE
#define SIZE 256
#endif

static int8_t a[SIZE * SIZE], b[SIZE * SIZE];
static int32_t out[SIZE][1][SIZE];

static void prepare(void) {
  for (int i = 0; i < SIZE * SIZE; i++) {
    uint32_t bits = next_random();
    a[i] = bits >> 24;
    b[i] = bits >> 16;
  }
}

static void compute(void) {
  DESCRIBE(0, INT8, a, SHAPE(SIZE, 1, SIZE));
  DESCRIBE(1, INT8, b, SHAPE(SIZE, 1, SIZE));
  DESCRIBE(2, INT32, out, SHAPE(SIZE, 1, SIZE));
  RUN("ls.ld ta10, ga0");
  RUN("ls.ld ta11, ga1");
  RUN("ls.ld ta12, ga2");
  RUN("mma.nn ta12, ta10, ta11, ca0, 0");
  RUN("ls.st ga2, ta12");
}
#endif

int main(void) {
  prepare();
  for (int repeat = 0; repeat < REPEATS; repeat++) compute();
  uint32_t checksum = 0;
  const __typeof__(***out) *elements = **out;
  for (unsigned i = 0; i < sizeof out / sizeof *elements; i++) checksum = checksum * 31 + elements[i];
  printf("%08x\n", checksum);
}
