// A lane is an output channel, a thread is a column, and an accumulator is a row.
#include "zta.h"

#define ROWS 8
#define PITCH (NUM_THREAD_PER_CORE + 2)

_share vint16 layer::taps[9];
_share int16 layer::tile[(ROWS + 2) * PITCH];
vint16 layer::result[ROWS];
vint32 layer::sums[ROWS];

_kernel_ void layer::start() {
  int row;
  for (row = 0; row < ROWS; row++) sums[row] = 0;
}

_kernel_ void layer::accumulate() {
  int row, dy, dx;
  int16 *pixel;
  row = tid;
  pixel = &tile[row];
  for (row = 0; row < ROWS; row++) {
    pixel += 2 * PITCH;
#pragma unroll
    for (dy = 2; dy >= 0; dy--) {
#pragma unroll
      for (dx = 0; dx < 3; dx++) sums[row] += pixel[dx] * taps[3 * dy + dx];
      pixel -= PITCH;
    }
    pixel += 2 * PITCH;
  }
}

_kernel_ void layer::finish(_global int shift) {
  int row;
  for (row = 0; row < ROWS; row++) result[row] = sums[row] >> shift;
}
