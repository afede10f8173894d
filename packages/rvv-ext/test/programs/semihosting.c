// A freestanding program that reaches the host only through semihosting.
enum { OPEN = 1, CLOSE, WRITEC, WRITE0, WRITE, READ, SEEK = 10, FLEN = 12, REMOVE = 14, ERRNO = 19, EXIT_EXTENDED = 32 };

__attribute__((noinline)) static long call(long operation, const void *parameter) {
  register long a0 asm("a0") = operation;
  register const void *a1 asm("a1") = parameter;
  asm volatile(".balign 16; .option push; .option norvc; slli x0, x0, 31; ebreak; srai x0, x0, 7; .option pop"
               : "+r"(a0) : "r"(a1) : "memory");
  return a0;
}

#define CALL(operation, ...) call(operation, (long[]){__VA_ARGS__})
#define TEXT(text) (long)text, sizeof text - 1

static void show(long out, long number) {
  char text[] = {'0' + (number < 0 ? 9 : number), '\n'};
  CALL(WRITE, out, (long)text, 2);
}

void _start(void) {
  static char buffer[16];
  long out = CALL(OPEN, (long)":tt", 4, 3);
  CALL(WRITE, out, TEXT("hello\n"));

  long features = CALL(OPEN, (long)":semihosting-features", 0, 21);
  show(out, CALL(FLEN, features));
  show(out, CALL(READ, features, (long)buffer, 8));
  CALL(WRITE, out, (long)buffer, 5);

  long file = CALL(OPEN, (long)PATH, 6, sizeof PATH - 1);
  show(out, CALL(WRITE, file, TEXT("abcdefg")));
  show(out, CALL(SEEK, file, 2));
  show(out, CALL(FLEN, file));
  show(out, CALL(READ, file, (long)buffer, 8));
  CALL(WRITE, out, (long)buffer, 5);
  show(out, CALL(CLOSE, file));
  show(out, CALL(REMOVE, TEXT(PATH)));
  show(out, CALL(OPEN, (long)PATH, 0, sizeof PATH - 1));
  show(out, call(ERRNO, 0));
  CALL(EXIT_EXTENDED, 0x20026, 42);
}
