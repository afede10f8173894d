// Reads a window of data and then records from standard input. For each record it loads the registers,
// runs one word, and writes the record back. The window follows the last record.
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>

enum { WINDOW = 0x20000, WINDOW_BYTES = 0x20000, MOST_RECORDS = 1 << 18, RET = 0x8067 };

static struct {
  uint64_t word, trapped, a0, a1, a2, fa0, fcsr, vcsr, vtype, vl, vstart;
  uint8_t v[4 * VLEN];
} record;

static sigjmp_buf recovery;

static void recover(int signal) { siglongjmp(recovery, signal); }

#define EACH_GROUP(op) \
  "addi t0, %0, 88\n li t1, %2\n .irp n, 0, 8, 16, 24\n" op " v\\n, (t0)\n add t0, t0, t1\n .endr\n"

static void run(const uint32_t *code) {
  __asm__ volatile("csrwi vstart, 0\n" EACH_GROUP("vl8r.v")
                   "ld a0, 16(%0)\n ld a1, 24(%0)\n ld a2, 32(%0)\n fld fa0, 40(%0)\n"
                   "ld t0, 48(%0)\n csrw fcsr, t0\n ld t0, 56(%0)\n csrw vcsr, t0\n"
                   "ld t0, 64(%0)\n ld t1, 72(%0)\n vsetvl zero, t1, t0\n ld t0, 80(%0)\n csrw vstart, t0\n"
                   "jalr %1\n"
                   "sd a0, 16(%0)\n fsd fa0, 40(%0)\n"
                   "csrr t0, fcsr\n sd t0, 48(%0)\n csrr t0, vcsr\n sd t0, 56(%0)\n"
                   "csrr t0, vtype\n sd t0, 64(%0)\n csrr t0, vl\n sd t0, 72(%0)\n"
                   "csrrw t0, vstart, zero\n sd t0, 80(%0)\n" EACH_GROUP("vs8r.v")
                   :
                   : "r"(&record), "r"(code), "i"(VLEN)
                   : "ra", "t0", "t1", "a0", "a1", "a2", "fa0", "memory");
}

int main(void) {
  int flags = MAP_PRIVATE | MAP_ANONYMOUS;
  void *window = mmap((void *)WINDOW, WINDOW_BYTES, PROT_READ | PROT_WRITE, flags | MAP_FIXED, -1, 0);
  uint32_t *code = mmap(0, 8 * MOST_RECORDS, PROT_READ | PROT_WRITE | PROT_EXEC, flags, -1, 0);
  signal(SIGILL, recover);
  fread(window, 1, WINDOW_BYTES, stdin);
  for (; fread(&record, sizeof record, 1, stdin); code += 2) {
    code[0] = record.word;
    code[1] = RET;
    __asm__ volatile("fence.i" ::: "memory");
    if (sigsetjmp(recovery, 1)) record.trapped = 1;
    else run(code);
    fwrite(&record, sizeof record, 1, stdout);
    fflush(stdout);
  }
  fwrite(window, 1, WINDOW_BYTES, stdout);
}
