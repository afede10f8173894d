// Ends in the way that its argument names.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__attribute__((noinline)) static int recurse(volatile int *outer) {
  volatile int inner[64] = {*outer};
  return recurse(inner) + inner[1];
}

int main(int argc, char **argv) {
  setvbuf(stdout, NULL, _IONBF, 0);
  puts(argv[1]);
  if (!strcmp(argv[1], "abort")) abort();
  if (!strcmp(argv[1], "null")) return *(volatile int *)8;
  if (!strcmp(argv[1], "constant")) *(volatile char *)"text" = 0;
  if (!strcmp(argv[1], "overflow")) return recurse(&argc);
  if (!strcmp(argv[1], "trap")) __builtin_trap();
  if (!strcmp(argv[1], "illegal")) __asm__(".inst 0");
  return 3;
}
