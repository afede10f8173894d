#include "layer.h"

static int8_t padded[CHANNELS][SIDE + 2][SIDE + 2];

// The output channels are innermost, as the lanes are on ztachip, which lets gcc vectorise the sums.
static void convolve(void) {
  for (int c = 0; c < CHANNELS; c++)
    for (int y = 0; y < SIDE; y++) memcpy(&padded[c][y + 1][1], input[c][y], SIDE);
  for (int y = 0; y < SIDE; y++) {
    for (int x = 0; x < SIDE; x++) {
      int32_t sums[CHANNELS] = {0};
      for (int c = 0; c < CHANNELS; c++)
        for (int dy = 0; dy < 3; dy++)
          for (int dx = 0; dx < 3; dx++)
            for (int k = 0; k < CHANNELS; k++) sums[k] += padded[c][y + dy][x + dx] * weights[c][3 * dy + dx][k];
      for (int k = 0; k < CHANNELS; k++) {
        int32_t scaled = sums[k] >> SHIFT;
        output[k][y][x] = (int8_t)(scaled < -2048 ? -2048 : scaled > 2047 ? 2047 : scaled);
      }
    }
  }
}
