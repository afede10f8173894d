#include "blur.h"
#include "blur.p.img"

void blur(uint32_t pixels, int width, int height) {
  ztaInitPcore(zta_pcore_img);
  > DTYPE(UINT8) PCORE[0].blur::sum <= DTYPE(UINT8) MEM(pixels, height, width)[0][0:LANES - 1];
  > EXE_LOCKSTEP(blur::halve, 1, 1);
  > DTYPE(UINT8) MEM(pixels, height, width)[0][0:LANES - 1] <= DTYPE(UINT8) PCORE[0].blur::sum;
}
