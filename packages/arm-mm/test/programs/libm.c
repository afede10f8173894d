// The bits and flags of libm's results, in every rounding mode, and loops that compilers vectorise.
#include <complex.h>
#include <fenv.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { STRIDE = DEPTH < 7 ? 7 / DEPTH : 1 };

static uint64_t checksum;

static void note(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  checksum = (checksum ^ bits) * 1099511628211u + fetestexcept(FE_ALL_EXCEPT);
}

static void sweep(const char *name, double (*wide)(double), float (*narrow)(float)) {
  static const double edges[] = {0, -0.0, 1, -1, 1e-310, 1e-42, 1e38, 1e300, INFINITY, NAN};
  feclearexcept(FE_ALL_EXCEPT);
  for (int i = -300; i < 300; i += STRIDE) note(wide(i * 0.0371)), note(narrow(i * 0.0371f));
  for (size_t i = 0; i < sizeof edges / sizeof *edges; i++) {
    feclearexcept(FE_ALL_EXCEPT);
    note(wide(edges[i])), note(narrow(edges[i]));
  }
  printf("%s %016llx\n", name, (unsigned long long)checksum);
}

#define SWEEP(name) sweep(#name, name, name##f)

enum { COUNT = 1003 };
float x[COUNT], y[COUNT];
int16_t samples[COUNT];

int main(void) {
  static const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
  for (int i = 0; i < 4; i++) {
    fesetround(modes[i]);
    SWEEP(sin), SWEEP(exp), SWEEP(sqrt), SWEEP(rint);
  }
  SWEEP(cos), SWEEP(tan), SWEEP(asin), SWEEP(atan), SWEEP(log), SWEEP(log1p), SWEEP(exp2), SWEEP(cbrt);
  SWEEP(tanh), SWEEP(erf), SWEEP(tgamma), SWEEP(floor), SWEEP(round), SWEEP(nearbyint);

  for (int i = 0; i < COUNT; i++) x[i] = powf(i, 1.1f), y[i] = fmod(i * 7.7, 3.1) - hypot(i, 2);
  for (int round = 0; round < 300 / STRIDE; round++)
    for (int i = 0; i < COUNT; i++) y[i] = fmaxf(y[i] * 0.99f + x[i] / 64, -100);
  for (int i = 0; i < COUNT; i++) samples[i] = y[i] * 8;
  long energy = 0;
  for (int i = 0; i < COUNT; i++) energy += samples[i] * samples[i];

  volatile long double third = 1.0L / 3;
  double complex root = csqrt(x[5] - y[9] * I);
  printf("%ld %.30Lf %a %a\n", energy, expl(third), creal(root), cimag(root));
}
