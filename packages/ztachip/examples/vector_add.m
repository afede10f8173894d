// Adds two arrays whose length is not a multiple of what the pcores hold.
// Reads past the end give zeros and writes past it are dropped, so the last batch needs no special case.
#include <stdio.h>
#include "ztalib.h"
#include "vector_add.p.img"

#define LENGTH 2500
#define BATCH (NUM_PCORE * NUM_THREAD_PER_CORE * VECTOR_WIDTH)

static int16_t x[LENGTH], y[LENGTH], z[LENGTH];

int main(void) {
  uint32_t job;
  for (int i = 0; i < LENGTH; i++) {
    x[i] = i % 2000;
    y[i] = 100;
  }

  ztaInit();
  ztaInitPcore(zta_pcore_img);
  for (int i = 0; i < LENGTH; i += BATCH) {
    > DTYPE(INT16) PCORE(NUM_PCORE)[:].THREAD[:].sum::x <= DTYPE(INT16) MEM((uint32_t)x, LENGTH)[i:i+BATCH-1];
    > DTYPE(INT16) PCORE(NUM_PCORE)[:].THREAD[:].sum::y <= DTYPE(INT16) MEM((uint32_t)y, LENGTH)[i:i+BATCH-1];
    > EXE_LOCKSTEP(sum::add, NUM_PCORE);
    > DTYPE(INT16) MEM((uint32_t)z, LENGTH)[i:i+BATCH-1] <= DTYPE(INT16) PCORE(NUM_PCORE)[:].THREAD[:].sum::z;
  }
  ztaJobDone(0);
  while (!ztaReadResponse(&job)) {}

  // An int16 has 12 bits in a pcore, so the second sum saturates.
  const int shown[] = {7, 1999, LENGTH - 1};
  for (int i = 0; i < 3; i++) printf("%d + %d = %d\n", x[shown[i]], y[shown[i]], z[shown[i]]);
  return 0;
}
