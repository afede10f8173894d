_share vint16 k::x;

_kernel_ void k::up() {
  x = x + 1;
}
