_share vint16 blur::sum;

_kernel_ void blur::halve() {
  sum = sum >> 1;
}
