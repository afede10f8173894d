#include <stdio.h>

int main(int, char **argv) {
  char samples[TAPS];
  FILE *file = fopen(argv[1], "rb");
  return file && fread(samples, 1, TAPS, file) == TAPS ? 0 : 1;
}
