// A running sum of squares. Each hart has its own copy of all of this.
vint16 energy::x;
vint16 energy::mean;
vint32 energy::total;

_kernel_ void energy::start() {
  total = 0;
}

_kernel_ void energy::add() {
  total += x * x;
}

_kernel_ void energy::finish(_global int shift) {
  mean = total >> shift;
}
