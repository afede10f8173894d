// A program for a board like Spike's: its own start-up code, data copied from ROM, and tohost.
#include <stdint.h>

volatile uint64_t tohost, fromhost;
volatile float scale = 1.5f;
static int calls;

asm(".section .text.init, \"ax\"\n"
    ".global _start\n"
    "_start: csrr a0, mhartid\n"
    "1:      bnez a0, 1b\n"
    "        la t0, 2f\n"
    "        csrw mtvec, t0\n"
    "        csrwi stvec, 0\n" // There is no supervisor mode, so this goes to the handler.
    "        unimp\n"
    "        .balign 4\n"
    "2:      li t0, 0x6600\n"
    "        csrw mstatus, t0\n"
    "        la sp, _end + 0x100000\n"
    "        la t0, handler\n"
    "        csrw mtvec, t0\n"
    "        la t0, main\n"
    "        csrw mepc, t0\n"
    "        mret\n"
    ".text");

static void put(char character) {
  tohost = 0x0101ull << 48 | character;
  while (tohost) {}
}

static long proxy(long number, long a, long b, long c) {
  static volatile uint64_t block[8];
  block[0] = number, block[1] = a, block[2] = b, block[3] = c;
  tohost = (uintptr_t)block;
  while (!fromhost) {}
  fromhost = 0;
  return block[0];
}

__attribute__((interrupt, aligned(4))) void handler(void) {
  long cause, address;
  asm volatile("csrr %0, mcause; csrr %1, mepc" : "=r"(cause), "=r"(address));
  calls += cause;
  asm volatile("csrw mepc, %0" : : "r"(address + 4));
}

int main(void) {
  extern char _data[], _edata[], _rom[];
  for (long i = 0; i < _edata - _data; i++) ((volatile char *)_data)[i] = _rom[i];
  for (int i = 0; i < 300; i++) put('a' + i % 26);
  long written = proxy(64, 1, (long)"\nproxied\n", 9);
  asm volatile("ecall" : : : "memory");
  tohost = (uint64_t)(int)((written + calls) * scale * 2) << 1 | 1;
  for (;;) {}
}
