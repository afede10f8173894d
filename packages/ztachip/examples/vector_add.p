// Each thread of each pcore adds one vector of 8 lanes.
vint16 sum::x;
vint16 sum::y;
vint16 sum::z;

_kernel_ void sum::add() {
  z = x + y;
}
