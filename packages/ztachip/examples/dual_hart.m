// Finds the mean square of each column of a matrix, with the two harts taking half the columns each.
// On the hardware, one hart's operator runs while the other's transfers do.
#include <stdio.h>
#include "ztalib.h"
#include "dual_hart.p.img"

#define ROWS_LOG2 4
#define ROWS (1 << ROWS_LOG2)
#define HALF (NUM_PCORE * NUM_THREAD_PER_CORE * VECTOR_WIDTH)
#define COLUMNS (2 * HALF)

typedef struct {
  uint32_t samples;
  uint32_t means;
} Request;

static void measure(void *argument, int hart) {
  Request *request = argument;
  int first = hart * HALF;
  > $row := DTYPE(INT8) MEM(request->samples, ROWS, COLUMNS)[$][first:first+HALF-1];
  > $x := DTYPE(INT8) PCORE(NUM_PCORE)[:].THREAD[:].energy::x;

  > EXE_LOCKSTEP(energy::start, NUM_PCORE);
  for (int row = 0; row < ROWS; row++) {
    > $x <= $row[row];
    > EXE_LOCKSTEP(energy::add, NUM_PCORE);
    ztaTaskYield();
  }
  > energy::finish.shift <= INT16(ROWS_LOG2);
  > EXE_LOCKSTEP(energy::finish, NUM_PCORE);
  > DTYPE(INT16) MEM(request->means, COLUMNS)[first:first+HALF-1] <=
  >   DTYPE(INT16) PCORE(NUM_PCORE)[:].THREAD[:].energy::mean;
}

static int8_t samples[ROWS][COLUMNS];
static int16_t means[COLUMNS];

int main(void) {
  uint32_t job;
  Request request = {(uint32_t)samples, (uint32_t)means};
  for (int row = 0; row < ROWS; row++)
    for (int column = 0; column < COLUMNS; column++) samples[row][column] = (row * 7 + column) % 81 - 40;

  ztaInit();
  ztaInitPcore(zta_pcore_img);
  ztaDualHartExecute(measure, &request);
  ztaJobDone(0);
  while (!ztaReadResponse(&job)) {}

  int wrong = 0;
  for (int column = 0; column < COLUMNS; column++) {
    int total = 0;
    for (int row = 0; row < ROWS; row++) total += samples[row][column] * samples[row][column];
    wrong += means[column] != total / ROWS;
  }
  printf("%d of %d columns agree with the host\n", COLUMNS - wrong, COLUMNS);
  return wrong != 0;
}
