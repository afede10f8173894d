_share vint16 scale::x;

_kernel_ void scale::triple() {
  x = x * 3;
}
