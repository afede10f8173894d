// The pcores cannot divide, and a store keeps the low bits without clamping. Remap tables do both on the way out.
// A table is 128 straight lines, so it is exact only where its function is straight and a line can fit it.
#include <stdio.h>
#include "ztalib.h"
#include "remap.p.img"

static int16_t third(int16_t x, void *unused, uint32_t unused1, uint32_t unused2) {
  return x / 3;
}

static int16_t clamp(int16_t x, void *unused, uint32_t lowest, uint32_t highest) {
  return x < (int)lowest ? lowest : x > (int)highest ? highest : x;
}

static int16_t input[VECTOR_WIDTH] = {-50, 0, 10, 30, 85, 86, 200, 600};
static int16_t thirds[VECTOR_WIDTH];
static uint8_t bytes[VECTOR_WIDTH];

int main(void) {
  uint32_t job;
  ZTA_SHARED_MEM tables = ztaBuildSpuBundle(2, third, 0, 0, 0, clamp, 0, 0, 255);
  ztaInit();
  ztaInitPcore(zta_pcore_img);
  ztaInitStream((uint32_t)tables);

  > DTYPE(INT16) PCORE[0].scale::x <= DTYPE(INT16) MEM((uint32_t)input, VECTOR_WIDTH)[:];
  > EXE_LOCKSTEP(scale::triple, 1, 1);
  > DTYPE(INT16) MEM((uint32_t)thirds, VECTOR_WIDTH)[:] <= REMAP(0) DTYPE(INT16) PCORE[0].scale::x;
  > DTYPE(UINT8) MEM((uint32_t)bytes, VECTOR_WIDTH)[:] <= REMAP(1) DTYPE(UINT8) PCORE[0].scale::x;
  ztaJobDone(0);
  while (!ztaReadResponse(&job)) {}
  ztaFreeSharedMem(tables);

  printf("    x  3x/3  3x as a byte\n");
  for (int i = 0; i < VECTOR_WIDTH; i++) printf("%5d %5d %5d\n", input[i], thirds[i], bytes[i]);
  return 0;
}
