int add(int a, int b) { return a + b; }

void scale(int *values, int count, int factor) {
    for (int i = 0; i < count; i++) values[i] *= factor;
}

/* One case, for a peer that needs a process for each. */
int main(int argc, char **argv) {
    static int values[64];
    for (int i = 0; i < 64; i++) values[i] = argc;
    scale(values, 64, 3);
    return values[63] != 3 * argc;
}
