// Adds 16 steps of a × bᵀ to a tile. The transfers that fill a and b say whether bytes are signed.
#include "tile.h"

#define DEPTH 16

int16 tile::a[DEPTH];
_share vint16 tile::b[DEPTH];

_kernel_ void tile::accumulate() {
  int step;
#pragma unroll
  for (step = 0; step < DEPTH; step++) {
    sum += b[step] * a[step];
  }
}
