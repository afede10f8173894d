/* What kernels.s computes, in plain C. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 128 };
static int8_t inputs[2 * SIZE * SIZE];
static int32_t product[SIZE * SIZE];

__attribute__((noipa)) static void gemm(int32_t *c, const int8_t *a, const int8_t *b, int m, int n, int k) {
    for (int row = 0; row < m; row++) {
        for (int column = 0; column < n; column++) {
            int32_t sum = 0;
            for (int i = 0; i < k; i++) sum += a[row * k + i] * b[column * k + i];
            *c++ = sum;
        }
    }
}

int main(int argc, char **argv) {
    uint32_t state = 1;
    for (int i = 0; i < 2 * SIZE * SIZE; i++) inputs[i] = (state = state * 1664525 + 1) >> 24;
    for (int pass = atoi(argv[1]); pass > 0; pass--) gemm(product, inputs, inputs + SIZE * SIZE, SIZE, SIZE, SIZE);
    fwrite(product, sizeof product, 1, stdout);
}
