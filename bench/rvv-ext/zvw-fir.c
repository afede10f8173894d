// A complex FIR filter in SC16, with Zvw on RV32 or, given PLAIN, in plain C on the host. Each product is
// rounded, as the hardware does, and each repeat changes a tap, so the checksum depends on all of them.
#include <stdint.h>

enum { OUTPUTS = 2048, TAPS = 256, PRODUCT_SHIFT = 4, SUM_SHIFT = 16 };

typedef struct {
  _Alignas(4) int16_t re;
  int16_t im;
} sc16;

static sc16 input[OUTPUTS + TAPS], taps[TAPS], output[OUTPUTS];

#ifdef PLAIN
#include <stdio.h>

static int64_t round_off(int64_t value, int shift) { return (value + (1 << (shift - 1))) >> shift; }
static int16_t saturate(int64_t value) { return value > 32767 ? 32767 : value < -32768 ? -32768 : value; }

static void filter(void) {
  for (int i = 0; i < OUTPUTS; i++) {
    int64_t re = 0, im = 0;
    for (int k = 0; k < TAPS; k++) {
      sc16 a = input[i + k], b = taps[k];
      re += round_off((int64_t)a.re * b.re - a.im * b.im, PRODUCT_SHIFT);
      im += round_off((int64_t)a.re * b.im + a.im * b.re, PRODUCT_SHIFT);
    }
    output[i] = (sc16){saturate(round_off(re, SUM_SHIFT)), saturate(round_off(im, SUM_SHIFT))};
  }
}
#else
asm(".include \"zvw.inc\"");

#define FETCH "vle32.v v1, (%0)\n vmv.s.x v2, %1\n"

static void filter(void) {
  uint32_t lanes;
  asm volatile("vsetvli %0, zero, e32, m1, ta, ma" : "=r"(lanes));
  asm volatile("csrw vcsr, %0\n vdsmacini.i %1" : : "r"(SUM_SHIFT << 8), "i"(PRODUCT_SHIFT));
  for (int i = 0; i < OUTPUTS; i += lanes) {
    int k = 0;
    for (; k < TAPS - 1; k++) asm volatile(FETCH "vdscmac.vs v1, v2" : : "r"(&input[i + k]), "r"(taps[k]) : "memory");
    asm volatile(FETCH "vdscmaco.vs v3, v1, v2\n vse32.v v3, (%2)"
                 :
                 : "r"(&input[i + k]), "r"(taps[k]), "r"(&output[i])
                 : "memory");
  }
}
#endif

static sc16 random_number(void) {
  static uint32_t seed = 1;
  seed = seed * 1664525 + 1013904223;
  return (sc16){seed >> 16, seed >> 8};
}

static uint32_t checksum_of_repeats(void) {
  for (int i = 0; i < OUTPUTS + TAPS; i++) input[i] = random_number();
  for (int k = 0; k < TAPS; k++) taps[k] = random_number();
  uint32_t checksum = 0;
  for (int repeat = 0; repeat < REPEATS; repeat++) {
    taps[repeat % TAPS] = random_number();
    filter();
    for (int i = 0; i < OUTPUTS; i++) checksum = checksum * 31 + output[i].re + 7 * output[i].im;
  }
  return checksum;
}

#ifdef PLAIN
int main(void) { printf("%08x\n", checksum_of_repeats()); }
#else
enum { WRITE = 64, EXIT = 93 };

static void system_call(uint32_t number, uint32_t first, const void *second, uint32_t third) {
  register uint32_t a0 asm("a0") = first, a1 asm("a1") = (uint32_t)second, a2 asm("a2") = third;
  register uint32_t a7 asm("a7") = number;
  asm volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

// Distributions have no C library for RV32.
void _start(void) {
  uint32_t checksum = checksum_of_repeats();
  char line[9];
  for (int i = 0; i < 8; i++) line[i] = "0123456789abcdef"[checksum >> (28 - 4 * i) & 15];
  line[8] = '\n';
  system_call(WRITE, 1, line, sizeof line);
  system_call(EXIT, 0, 0, 0);
}
#endif
