// A quantised 3x3 convolution layer, run several times over its own output. The includer defines convolve.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SIDE 64
#define CHANNELS 64
#define SHIFT 9

static int8_t input[CHANNELS][SIDE][SIDE], output[CHANNELS][SIDE][SIDE];
// By input channel, tap and output channel.
static int8_t weights[CHANNELS][9][CHANNELS];

static void convolve(void);

static void fill(void *bytes, int count) {
  static uint32_t seed = 1;
  for (int i = 0; i < count; i++) {
    seed = seed * 1664525u + 1013904223u;
    ((uint8_t *)bytes)[i] = seed >> 24;
  }
}

int main(int argc, char **argv) {
  uint32_t hash = 0;
  fill(input, sizeof input);
  fill(weights, sizeof weights);
  for (int pass = atoi(argv[1]); pass > 0; pass--) {
    convolve();
    memcpy(input, output, sizeof input);
  }
  for (size_t i = 0; i < sizeof output; i++) hash = hash * 31 + ((uint8_t *)output)[i];
  printf("%08x\n", (unsigned)hash);
  return 0;
}
