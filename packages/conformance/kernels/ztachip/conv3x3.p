// One tile of a 3 × 3 convolution. Lanes cannot read their neighbours, so the strip arrives three times, one pixel apart.
#include "tile.h"

_share vint16 tile::window[3][18];
_share int16 tile::weights[9];

#define TAPS(dy) \
  sum += window[0][row + dy] * weights[3 * dy]; \
  sum += window[1][row + dy] * weights[3 * dy + 1]; \
  sum += window[2][row + dy] * weights[3 * dy + 2]

_kernel_ void tile::accumulate() {
  int row;
  row = tid;
  TAPS(0);
  TAPS(1);
  TAPS(2);
}
