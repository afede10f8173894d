// Plain loops for the compiler to vectorise. No float becomes an integer, since QEMU 7.2 aborts on that.
#include <math.h>
#include <stdint.h>
#include <stdio.h>

#ifndef ROUNDS
#define ROUNDS 4
#endif

enum { COUNT = 515 };

uint8_t pixels[3 * COUNT], grey[COUNT];
int16_t shorts[COUNT];
int32_t ints[COUNT], others[COUNT];
int64_t longs[COUNT];
float singles[COUNT], pairs[2 * COUNT];
double doubles[COUNT];

#define KERNEL(type, name) __attribute__((noinline)) type name(int n)
#define EACH for (int i = 0; i < n; i++)

KERNEL(void, to_grey) { EACH grey[i] = (77 * pixels[3 * i] + 150 * pixels[3 * i + 1] + 29 * pixels[3 * i + 2]) >> 8; }
KERNEL(void, clamp) { EACH shorts[i] = ints[i] > 30000 ? 30000 : ints[i] < -30000 ? -30000 : ints[i]; }
KERNEL(void, look_up) { EACH others[i] += ints[grey[i]] / 7 + (i << (grey[i] & 7)); }
KERNEL(void, reverse) { EACH ints[i] = others[n - 1 - i] ^ shorts[i]; }
KERNEL(void, widen) { EACH longs[i] += (int64_t)ints[i] * others[i] >> 3; }
KERNEL(void, keep_positive) { EACH if (shorts[i] > 0) others[i] = ints[i] - grey[i]; }
KERNEL(void, scale) { EACH singles[i] = 0.75f * singles[i] + shorts[i]; }
KERNEL(void, magnitudes) { EACH doubles[i] += sqrtf(pairs[2 * i] * pairs[2 * i] + pairs[2 * i + 1] * singles[i] * singles[i]); }

KERNEL(uint64_t, digest) {
  uint64_t sum = 0;
  EACH sum += longs[i] ^ (uint32_t)(grey[i] * shorts[i]);
  return sum;
}

KERNEL(int32_t, largest) {
  int32_t most = INT32_MIN;
  EACH most = ints[i] > most ? ints[i] : most;
  return most;
}

KERNEL(double, total) {
  double sum = 0;
  EACH sum += doubles[i];
  return sum;
}

int main(void) {
  uint32_t seed = 1;
  for (int i = 0; i < 3 * COUNT; i++) {
    seed = seed * 1664525 + 1013904223;
    pixels[i] = seed >> 24;
    ints[i % COUNT] = (int32_t)seed >> 15;
    pairs[i % (2 * COUNT)] = (seed >> 8) * 0x1p-20f;
  }
  uint64_t integers = 0;
  double floats = 0;
  for (int round = 0; round < ROUNDS; round++) {
    int n = COUNT - round % 16;
    to_grey(n), clamp(n), look_up(n), reverse(n), widen(n), keep_positive(n), scale(n), magnitudes(n);
    integers = integers * 31 + digest(n) + largest(n);
    floats += total(n);
  }
  printf("%llx %a\n", (unsigned long long)integers, floats);
}
