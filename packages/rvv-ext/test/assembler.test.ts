import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { SMALL } from '../../../test/support/cases.ts';
import { assemble, createMachine, disassemble } from '../src/index.ts';

const listing = (source, options) => disassemble(assemble(source, options).code).map(({ text }) => text);

function run(source, options) {
  const machine = createMachine({ ...SMALL, ...options });
  machine.load(assemble(source, options));
  machine.run();
  return machine.registers;
}

test.each([32, 64])('li loads any constant on RV%i, even one that is defined later', (xlen) => {
  const random = new Random(xlen);
  const values = Array.from({ length: 28 }, () => random.integer(xlen));
  const loads = values.map((value, i) => `li x${i + 3}, ${i % 2 ? value : `k${i}`}`);
  const registers = run([...loads, ...values.map((value, i) => `k${i} = ${value}`)].join('\n'), {
    isa: `rv${xlen}i`,
  });
  expect(values.map((_, i) => registers.get(`x${i + 3}`))).toEqual(values);
});

test('.option push and pop bound compression and extensions', () => {
  const source = `mv a0, a1; .option push; .option rvc; mv a0, a1; .option arch, +zbb, -c; max a0, a0, a1; mv a0, a1
    .option pop; mv a0, a1`;
  expect(listing(source, { isa: 'rv64i' })).toEqual([
    'mv a0, a1',
    'c.mv a0, a1',
    'max a0, a0, a1',
    'mv a0, a1',
    'mv a0, a1',
  ]);
});

test('code runs on through alignment padding of any even size', () => {
  const registers = run(
    'c.li a0, 1; .p2align 4; c.addi a0, 1; .section .text.more, "ax"; .p2align 3; c.addi a0, 1',
  );
  expect(registers.get('a0')).toBe(3n);
});

test('a chain of branches, each pushed out of range by the next, settles', () => {
  const count = 12;
  const nops = (words) => `.fill ${words}, 4, 0x13`;
  // Each branch is as far from its target as it can be, and has the next one in between.
  const links = Array.from(
    { length: count },
    (_, i) => `beqz zero, target${i + 1}; ${nops(20)}; target${i}: ${nops(981)}`,
  );
  const source = `${links.join('\n')}\n${nops(30)}; target${count}: li a0, 7`;
  expect(listing(source).filter((text) => text === 'bnez zero, 8')).toHaveLength(count);
  expect(run(source).get('a0')).toBe(7n);
});

test('.insn j scatters its offset as jal does', () => {
  expect(listing('.insn j JAL, t0, -699050')).toEqual(['jal t0, -699050']);
});

test('%got_pcrel_hi finds a word that holds the address', () => {
  const registers = run(
    '1: auipc a0, %got_pcrel_hi(x); ld a0, %pcrel_lo(1b)(a0); lw a0, (a0); .data; x: .word 99',
  );
  expect(registers.get('a0')).toBe(99n);
});

test('the zero bytes that clang -g leaves in comments do not make a file binary', () => {
  expect(assemble(Buffer.from('.byte 7 # \0\n.byte 0 # \0\n')).code).toEqual(Uint8Array.of(7, 0));
});

test('the preprocessor knows the ISA', () => {
  const source = '#if defined __riscv_zbb && __riscv_flen == 32\nli a0, __riscv_xlen\n#endif';
  expect(listing(source, { isa: 'rv32if_zbb' })).toEqual(['li a0, 32']);
});

test.each([
  ['mul a0, a0, a1', 'rv64i', "1:1: 'mul' needs the extension 'm' or 'zmmul', which rv64i lacks"],
  ['fcvt.d.h fa0, fa1', 'rv64if_zfh', "'fcvt.d.h' needs the extension 'd'"],
  ['ld a0, 0(a1)', 'rv32gc', "'ld' exists only on RV64"],
  ['add a0, a6, a1', 'rv32e', 'the E base has only x0 to x15'],
  ['addi a0, a0, 2048', 'rv64i', '1:14: the immediate must be in -2048..2047, not 2048'],
  ['lw a0, 5000(a1)', 'rv64i', 'the immediate must be in -2048..2047, not 5000'],
  ['lw a0, 8', 'rv64i', "expected '(', found the end of the line"],
  ['slli a0, a0, 32', 'rv32i', 'the shift amount must be in 0..31, not 32'],
  ['li a0, 1 << 32', 'rv32i', '4294967296 does not fit in 32 bits'],
  ['c.lw a6, 0(a0)', 'rv64ic', "expected one of x8 to x15, found 'a6'"],
  ['c.addi4spn a0, sp, 0', 'rv64ic', 'imm must not be zero'],
  ['x: addi a0, a0, x', 'rv64i', 'an address needs %lo or %pcrel_lo here'],
  ['x: lui a0, %lo(x)', 'rv64i', '%lo cannot stand here'],
  ['x: addi a0, a0, %pcrel_lo(x)', 'rv64i', '%pcrel_lo must name the label of an instruction that uses'],
  [
    'j x; .zero 1 << 20; x:',
    'rv64i',
    'the distance to the target must be a multiple of 2 in -1048576..1048574',
  ],
  ['beqz a0, nowhere', 'rv64i', "undefined symbol 'nowhere'"],
  ['csrr a0, mstatsu', 'rv64i', "'mstatsu' is neither a CSR nor a symbol; did you mean 'mstatus'?"],
  ['fmadd.e fa0, fa0, fa0, fa0', 'rv64g', "did you mean 'fmadd."],
  ['.option pop', 'rv64i', 'there is no .option push'],
  ['.option norcv', 'rv64i', "did you mean 'norvc'?"],
  ['.option arch, +zbx', 'rv64i', "Lanewise has no extension 'zbx'"],
  ['.attribute arch, "rv32i2p1_m2p0"', 'rv64i', 'this is RV32 code, but the ISA is rv64i; set isa to rv32im'],
  ['.insn 2, 0x00b50533', 'rv64i', 'a value whose low bits give its length'],
])('%s is refused on %s', (source, isa, message) => {
  expect(() => assemble(source, { isa })).toThrow(message);
});
