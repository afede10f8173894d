#include "ztalib.h"
#include "layer.h"
#include "convolution.p.img"

#define ROWS 8
#define COLUMNS NUM_THREAD_PER_CORE

static void convolveHalf(void *unused, int hart) {
  uint32_t from = (uint32_t)input, taps = (uint32_t)weights, to = (uint32_t)output;
  for (int y = hart * ROWS; y < SIDE; y += 2 * ROWS) {
    for (int x = 0; x < SIDE; x += COLUMNS) {
      > EXE_LOCKSTEP(layer::start, NUM_PCORE);
      for (int c = 0; c < CHANNELS; c++) {
        > DTYPE(INT8) PCORE[*].layer::tile <= DTYPE(INT8) MEM(from, CHANNELS, SIDE, SIDE)[c][y-1:y+ROWS][x-1:x+COLUMNS];
        > DTYPE(INT8) FOR(T=0:8) PCORE[:].layer::taps[T][:] <= DTYPE(INT8) MEM(taps, CHANNELS, 9, CHANNELS)[c][:][:];
        > EXE_LOCKSTEP(layer::accumulate, NUM_PCORE);
        ztaTaskYield();
      }
      > layer::finish.shift <= INT16(SHIFT);
      > EXE_LOCKSTEP(layer::finish, NUM_PCORE);
      > DTYPE(INT8) MEM(to, CHANNELS, SIDE, SIDE)[:][y:y+ROWS-1][x:x+COLUMNS-1] <=
      >   DTYPE(INT8) FOR(P=0:7) FOR(K=0:7) FOR(R=0:ROWS-1) PCORE[P].THREAD[:].layer::result[R][K];
    }
  }
}

static void convolve(void) {
  uint32_t job;
  ztaInit();
  ztaInitPcore(zta_pcore_img);
  ztaDualHartExecute(convolveHalf, 0);
  ztaJobDone(0);
  while (!ztaReadResponse(&job)) {}
}
