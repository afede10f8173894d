import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytesToHex } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { DEPTH } from '../../../test/support/cases.ts';
import { assemble, disassemble, link } from '../src/index.ts';
import { times } from './support/states.ts';
import { HARTS } from './support/suites.ts';
import { llvmAssemble, llvmFlags, readBytes, runTool, scratchFolder } from './support/tools.ts';

const folder = scratchFolder();

describe.each([32, 64])('RV%i', (xlen) => {
  const isa = `rv${xlen}gc`;
  const listing = (code) => disassemble(code, { isa }).map(({ text }) => text);

  function expectSameLines(llvm, prefix, lines) {
    const codes = llvmAssemble({ xlen, llvm }, lines);
    const ours = lines.map((line) => bytesToHex(assemble(prefix + line, { isa }).code));
    expect(
      lines
        .flatMap((line, i) => (ours[i] === codes[i] ? [] : `${line}: ours ${ours[i]}, LLVM ${codes[i]}`))
        .slice(0, 10),
    ).toEqual([]);
  }

  test('li makes the sequences that llvm-mc does', () => {
    const random = new Random(xlen);
    const run = () => random.integer(32) << BigInt(random.below(xlen));
    const values = times(600 * DEPTH, () =>
      random.pick([random.integer(xlen), run(), run() + random.integer(12), ~run()]),
    );
    expectSameLines(
      '+m',
      '',
      values.map((value) => `li a0, ${BigInt.asUintN(xlen, value)}`),
    );
  });

  test('.option rvc compresses what llvm-mc does', () => {
    const random = new Random(xlen);
    const { table } = HARTS.find((hart) => hart.xlen === xlen && hart.extensions.includes('zca'));
    const hasShortForm = new Set(
      table.instructions.flatMap(({ details }) => details.replaces ?? []).map((it) => it.mnemonic),
    );
    const register = () => random.pick([0, 1, 2, 8, 8, 8, 15, 15, 16]);
    const lines = table.instructions
      .filter(({ mnemonic }) => hasShortForm.has(mnemonic))
      .flatMap((form) =>
        times(40 * DEPTH, () => {
          const small = random.pick([0, 1, 4, 16]) * (random.below(80) - 40);
          const fixed = { rd: register(), rs1: register(), rs2: register(), offset: 2 * small };
          const imm = form.mnemonic === 'lui' ? small << 12 : small;
          return table.printForm(form, sampleForm(table, form, random, { ...fixed, imm }).fields, 0).text;
        }),
      );
    expectSameLines('+d,+c', '.option rvc; ', [...new Set(lines)]);
  });

  test('.insn gives the words that llvm-mc does', () => {
    expectSameLines('+d,+c', '', [
      '.insn r 0x0b, 3, 0x41, a0, a1, a2',
      '.insn r CUSTOM_1, 7, 1, fa0, x1, ft2',
      '.insn r4 MADD, 0, 2, fa0, fa1, fa2, fa3',
      '.insn r 0x43, 0, 2, fa0, fa1, fa2, fa3',
      '.insn i CUSTOM_2, 1, a0, a1, -2048',
      '.insn i LOAD, 2, a0, 12(sp)',
      '.insn s STORE_FP, 2, fa0, -4(a1)',
      '.insn b BRANCH, 1, a0, a1, -4096',
      '.insn sb CUSTOM_3, 1, a0, a1, 2730',
      '.insn u LUI, a0, 0xfffff',
      '.insn j JAL, ra, 0',
      '.insn cr C2, 9, a0, a1',
      '.insn ci C1, 0, a0, -13',
      '.insn ciw C0, 0, a0, 13',
      '.insn css C2, 6, a0, 45',
      '.insn cl C0, 2, a0, 13(a1)',
      '.insn cs C0, 6, a0, 22(a1)',
      '.insn ca C1, 35, 3, a0, a1',
      '.insn cb C1, 6, a0, -86',
      '.insn cj C1, 5, 1366',
      '.insn 0x00b50533',
      '.insn 0x952e',
      '.insn 4, 0xfe00000b',
      '.insn 6, 0x12345678901f',
      '.insn 8, 0xf234567890abcd3f',
    ]);
  });

  const SYMBOLS = `
    .global _start
_start:
    lla a0, data; la a1, data + 0x800
    lw a2, data + 0x7ff; sb a2, data, t0; fld fa0, data, t1; fsw fa0, _start, t2
    lui a3, %hi(data + 0x801); addi a3, a3, %lo(data + 0x801); sh a0, %lo(data - 2)(a3)
1:  auipc a4, %pcrel_hi(data + 4)
    nop
    lw a5, %pcrel_lo(1b)(a4); sw a5, %pcrel_lo(1b)(a4)
    call later; call t0, later; tail _start; jump later, t3; call later@plt
    sext.b a0, a1; zext.h a0, a0; li a0, 0x12345; bgt a0, a1, 1b
    beqz a0, 2f; bnez s1, later; j 2f; jal 2f; j far; jal far
2:  .fill 70, 4, 0x13
    .p2align 4
later:
    beqz a0, 2b; beq t0, t1, far; bleu t0, t1, far
    .fill 1100, 4, 0x13
far:
    blt t0, t1, later; ret
    .data
data: .word 0`;

  /** Assembles with llvm-mc, and gives the object and the code that lld makes of it. */
  function throughLlvm(source, llvm, ...placement) {
    const [object, executable, image] = ['a.o', 'a', 'a.bin'].map((name) => join(folder, name));
    runTool('llvm-mc-22', [...llvmFlags({ xlen, llvm }), '-filetype=obj', '-o', object], source);
    runTool('ld.lld-22', ['--no-relax', '--image-base=0', ...placement, object, '-o', executable]);
    runTool('llvm-objcopy-22', ['-O', 'binary', '-j', '.text', executable, image]);
    return { object: readBytes(object), code: new Uint8Array(readFileSync(image)) };
  }

  const placementOf = ({ entry, symbols }) => [
    `-Ttext=${entry.toString(16)}`,
    `-Tdata=${symbols.find(({ name }) => name === 'data').address.toString(16)}`,
  ];

  test.each(['norvc', 'rvc'])(
    'symbols, relocation operators and far branches under .option %s come out as from llvm-mc and lld',
    (option) => {
      const source = `.option ${option}\n${SYMBOLS}`;
      const program = assemble(source, { isa });
      expect(listing(program.code)).toEqual(listing(throughLlvm(source, '+d', ...placementOf(program)).code));
    },
  );

  test('an object is relocated as lld does it', () => {
    const differences =
      '.byte 2b - 1b; .2byte far - 1b; .4byte far - _start; .8byte far - 1b; .uleb128 far - 1b; .4byte data, data - .';
    const source = `${SYMBOLS}\n.text\n${differences}`.replace('.p2align 4', '');
    const program = link([{ name: 'a.o', bytes: throughLlvm(source, '+d,+c,+relax').object }]);
    expect(bytesToHex(program.code)).toBe(
      bytesToHex(throughLlvm(source, '+d,+c,+relax', ...placementOf(program)).code),
    );
  });
});
