// The README shows a fault on line 12.

#include "fir.h"

int dot(const int *taps, const int *x, int n) {
  int sum = 0;
  if (n > TAPS) {
    n = TAPS;
  }

  for (int i = 0; i < n; i++)
    sum += taps[i] * x[i];
  return sum;
}
