#include "kernel.p.img"
static int16_t samples[] = {1, 2, 3, 4, 5, 6};
int main(void) {
  uint32_t data = (uint32_t)samples;
  ztaInitPcore(zta_pcore_img);
  > PCORE[0].k::x <= DDR(data, 6)[0:7];

  > EXE_LOCKSTEP(k::up, 1, 1);
}
