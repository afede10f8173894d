import { describe, expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';

describe.each(['reference', 'jit'])('%s', (engine) => {
  function load(source, isa = 'rv64gc_zbb', host = undefined) {
    const machine = createMachine({ isa, engine, jitThreshold: 0, maxSteps: 1e6, memory: 2 ** 24, host });
    machine.load(assemble(source, { isa: `${isa.slice(0, 'rv64'.length)}gc_zbb_zfh` }));
    return machine;
  }

  test.each([
    ['li a1, 1 << 34; ctzw a0, a1', 'rv64gc_zbb', 32n],
    ['csrr a0, misa', 'rv32imac', 0x4010_1105n],
    ['csrr a0, misa', 'rv64gc', 0x8000_0000_0010_112dn],
    ['csrr a0, misa', 'rv32e', 0x4010_0010n],
    ['csrr a0, mstatus', 'rv32if', 0x8000_6000n],
    [
      'csrw mstatus, zero; li t0, 0x1a88; csrs mstatus, t0; csrr a0, mstatus',
      'rv64gcv',
      0x8000_0002_0000_1e88n,
    ],
    ['nop; nop; rdinstret a0', 'rv64i', 2n],
    ['li t0, -1; csrw mcycle, t0; nop; rdcycleh a0', 'rv32i', 1n],
    ['csrwi minstret, 9; nop; rdinstret a0', 'rv64i', 10n],
    ['la t0, 1f; csrw mtvec, t0; ecall; unimp; 1: csrr a0, mcause', 'rv64i', 11n],
    ['la t0, 1f; csrw mtvec, t0; csrr a0, sstatus; 1: csrr a0, mtval', 'rv64i', 0x1000_2573n],
    [
      'li t0, 0x3f800000; fmv.w.x fa0, t0; fadd.s fa0, fa0, fa0; fadd.s fa0, fa0, fa1; fmv.x.w a0, fa0',
      'rv32if',
      0x4000_0000n,
    ],
    ['lr.w t0, (sp); sc.w t0, t0, (sp); sc.w a0, t0, (sp)', 'rv32ia', 1n],
  ])('%s on %s', (source, isa, a0) => {
    const machine = load(source, isa);
    machine.run();
    expect(machine.registers.get('a0')).toBe(a0);
  });

  test.each([
    ['div a0, a0, a1', 'rv64i', "is 'div a0, a0, a1', which needs the extension 'm', which rv64i lacks"],
    ['c.li a0, 1; c.nop', 'rv64i', "is 'c.li a0, 1', which needs the extension 'c' or 'zca'"],
    ['fcvt.d.h fa0, fa1', 'rv64if_zfh', "which needs the extension 'd'"],
    ['.insn 0x0005b503', 'rv32gc', "is 'ld a0, 0(a1)', which exists only on RV64"],
    ['mv a0, s2', 'rv32e', 'the E base has only x0 to x15'],
    ['frflags a0', 'rv64i', "fflags needs the extension 'f'"],
    ['csrr a0, 0x7c0', 'rv64i', 'there is no CSR 0x7c0'],
    ['csrw mhartid, a0', 'rv64i', 'mhartid is read-only'],
    ['la t0, 1f; csrw mepc, t0; mret; 1: csrr a0, mepc', 'rv64i', 'mepc is closed to user mode'],
    ['csrw mstatus, zero; c.fld fa0, 0(a0)', 'rv64gc', 'mstatus.FS is Off'],
    ['csrw mstatus, zero; frrm a0', 'rv64gc', 'mstatus.FS is Off'],
    ['fsrmi 5; fadd.d fa0, fa0, fa0', 'rv64gc', 'frm is 5, which is not a rounding mode'],
    ['.insn 0x02a55553', 'rv64gc', 'is reserved: 5 is not a rounding mode'],
    ['.insn 0x0000000b', 'rv64gc', 'belongs to an extension that Lanewise does not have'],
    ['addi t0, sp, 2; amoadd.w a0, a0, (t0)', 'rv64gc', 'the address is not a multiple of 4'],
    ['ebreak', 'rv64gc', 'breakpoint trap at 0x10000'],
  ])('%s traps on %s', (source, isa, reason) => {
    expect(() => load(source, isa).run()).toThrow(reason);
  });

  const HTIF = '\n.data; .balign 8; tohost: .dword 0; fromhost: .dword 0';

  test.each([
    ['its low half alone', 'li t0, 7; sw t0, tohost, t1; j .', 3],
    ['a number that would wrap to 0', 'li t0, 513; sw t0, tohost, t1; j .', 255],
    [
      'the console echoing its input',
      'li t0, 0x01000000; sw t0, tohost + 4, t1; 1: lbu t0, fromhost; beqz t0, 1b; slli t0, t0, 1; addi t0, t0, 1; sw t0, tohost, t1; j .',
      65,
    ],
  ])('a program exits through tohost with %s', (_, source, status) => {
    const stdin = (buffer) => buffer.fill(65, 0, 1) && 1;
    expect(load(source + HTIF, 'rv32gc', { stdin }).run()).toMatchObject({ reason: 'exit', status });
  });

  test('semihosting gives the command line and writes to the console', () => {
    const machine = createMachine({ engine });
    const source = `
      .macro host operation, parameter
      li a0, \\operation; la a1, \\parameter; slli x0, x0, 31; ebreak; srai x0, x0, 7
      .endm
      host 0x15, block; host 4, text; host 3, text
      .data; block: .dword text, 64; text: .zero 64`;
    machine.load(assemble(source), { args: ['demo', '-n', '5'] });
    machine.run();
    expect(machine.stdout).toBe('demo -n 5d');
  });
});

test('an integer that RV32 cannot pass in a register is refused', () => {
  const machine = createMachine({ isa: 'rv32i' });
  machine.load(assemble('f: ret', { isa: 'rv32i' }));
  expect(machine.call('f', 0xffff_ffff)).toBe(-1n);
  expect(() => machine.call('f', 2n ** 32n)).toThrow('argument 1, 0x100000000, does not fit in 32 bits');
});

test('an f register shows the value that is boxed in it', () => {
  const { registers } = createMachine();
  registers.set('fa0', 0xffff_ffff_3fc0_0000n);
  expect(registers.format('f10')).toBe('f32 1.5');
});
