// Draws a test picture, finds its edges, and writes the two side by side:
//   lanewise-ztachip run edges.m --dir . -- edges.bmp
#include <stdio.h>
#include "ztalib.h"
#include "edges.p.img"

#define WIDTH 200
#define HEIGHT 150
#define TILE_WIDTH (NUM_PCORE * VECTOR_WIDTH)
#define TILE_HEIGHT NUM_THREAD_PER_CORE
#define BACKGROUND 40

static uint8_t picture[HEIGHT][WIDTH], edges[HEIGHT][WIDTH];

static void findEdges(uint32_t source, uint32_t result) {
  for (int y = 0; y < HEIGHT; y += TILE_HEIGHT) {
    for (int x = 0; x < WIDTH; x += TILE_WIDTH) {
      for (int dx = 0; dx < 3; dx++) {
        > DTYPE(UINT8) FOR(R=0:TILE_HEIGHT+1) PCORE(NUM_PCORE)[:].edges::window[dx][R][:] <=
        >   PAD(BACKGROUND) DTYPE(UINT8) MEM(source, HEIGHT, WIDTH)[y-1:y+TILE_HEIGHT][x+dx-1:x+dx+TILE_WIDTH-2];
      }
      > EXE_LOCKSTEP(edges::sobel, NUM_PCORE);
      > DTYPE(UINT8) MEM(result, HEIGHT, WIDTH)[y:y+TILE_HEIGHT-1][x:x+TILE_WIDTH-1] <=
      >   DTYPE(UINT8) FOR(R=0:TILE_HEIGHT-1) PCORE(NUM_PCORE)[:].THREAD[R].edges::strength[:];
    }
  }
}

static uint8_t shadeAt(int x, int y) {
  if ((x - 70) * (x - 70) + (y - 70) * (y - 70) < 45 * 45) return 150 + (x + y) / 4;
  if (x > 95 && x < 180 && y > 45 && y < 130) return (x / 16 + y / 16) % 2 ? 220 : 110;
  return BACKGROUND;
}

// An 8-bit BMP with a grey palette. Its rows run from the bottom up.
static void writeBitmap(FILE *file) {
  const uint32_t headerBytes = 54 + 256 * 4, pixelBytes = 2 * WIDTH * HEIGHT;
  const uint32_t header[13] = {headerBytes + pixelBytes, 0, headerBytes, 40, 2 * WIDTH, HEIGHT, 1 | 8 << 16};
  fputs("BM", file);
  fwrite(header, sizeof header, 1, file);
  for (uint32_t grey = 0; grey <= 0xffffff; grey += 0x010101) fwrite(&grey, sizeof grey, 1, file);
  for (int y = HEIGHT - 1; y >= 0; y--) {
    fwrite(picture[y], WIDTH, 1, file);
    fwrite(edges[y], WIDTH, 1, file);
  }
}

int main(int argc, char **argv) {
  const char *path = argc > 1 ? argv[1] : "edges.bmp";
  uint32_t job;
  for (int y = 0; y < HEIGHT; y++)
    for (int x = 0; x < WIDTH; x++) picture[y][x] = shadeAt(x, y);

  ztaInit();
  ztaInitPcore(zta_pcore_img);
  findEdges((uint32_t)picture, (uint32_t)edges);
  ztaJobDone(0);
  while (!ztaReadResponse(&job)) {}

  FILE *file = fopen(path, "wb");
  if (!file) {
    perror(path);
    return 1;
  }
  writeBitmap(file);
  fclose(file);
  printf("wrote %s\n", path);
  return 0;
}
