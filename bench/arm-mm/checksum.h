// Repeatable inputs, and a checksum of the output.
#include <stdint.h>
#include <stdio.h>

static uint32_t random_bits(void) {
  static uint32_t seed = 1;
  return seed = seed * 1664525 + 1013904223;
}

// From -1 to 1, with all its bits in use, so that sums must round.
static float random_float(void) { return (int32_t)random_bits() * 0x1p-31f; }

static void print_checksum(const void *data, size_t bytes) {
  uint32_t checksum = 0;
  for (size_t i = 0; i < bytes; i++) checksum = checksum * 31 + ((const uint8_t *)data)[i];
  printf("%08x\n", checksum);
}
