// A Sobel filter. A pcore takes a strip 8 pixels wide, a thread one row of it, and a lane one pixel.
#include "zta.h"

#define ROWS (NUM_THREAD_PER_CORE + 2)

// The strip three times: moved one pixel right, in place, and moved one pixel left.
_share vint16 edges::window[3][ROWS];
vint16 edges::strength;

#define PIXEL(dy, dx) window[dx][row + dy]
#define MAKE_POSITIVE(v) _VMASK = LT(v, 0); v = -v; _VMASK = -1

_kernel_ void edges::sobel() {
  int row;
  vint16 across, down;
  row = tid;
  across = PIXEL(0, 2) - PIXEL(0, 0) + 2 * (PIXEL(1, 2) - PIXEL(1, 0)) + PIXEL(2, 2) - PIXEL(2, 0);
  down = PIXEL(2, 0) - PIXEL(0, 0) + 2 * (PIXEL(2, 1) - PIXEL(0, 1)) + PIXEL(2, 2) - PIXEL(0, 2);
  MAKE_POSITIVE(across);
  MAKE_POSITIVE(down);
  strength = (across + down) >> 1;

  _VMASK = GT(strength, 255);
  strength = 255;
  _VMASK = -1;
}
