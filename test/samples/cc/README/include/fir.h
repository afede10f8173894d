int dot(const int *taps, const int *x, int n);
