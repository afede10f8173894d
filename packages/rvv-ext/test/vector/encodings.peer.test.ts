import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytesToHex } from '@lanewise/toolkit/isa';
import { expect, test } from 'vitest';
import { assemble } from '../../src/index.ts';
import { llvmDisassemble, runTool, scratchFolder } from '../support/tools.ts';
import { times, vectorHart } from './cases.ts';

const folder = scratchFolder();

const comparisons = ['vmslt', 'vmsltu', 'vmsge', 'vmsgeu'].flatMap((name) =>
  ['-15', '0', '16', '0, v0.t', '5, v0.t'].map((rest) => `${name}.vi v1, v2, ${rest}`),
);
const sequences = ['vmsge', 'vmsgeu'].flatMap((name) =>
  ['v0, v2, a0', 'v1, v2, a0, v0.t', 'v0, v2, a0, v0.t, v3', 'v1, v2, a0, v0.t, v3'].map(
    (rest) => `${name}.vx ${rest}`,
  ),
);
const spellings = ['vle8.v v1, 0(a0)', 'vsetvli a0, a1, 0xd1', 'vsetivli a0, 3, e16, mf2, tu, ma'];

test('pseudo-instructions expand as in llvm-mc', () => {
  const source = [...comparisons, ...sequences, ...spellings].join('\n');
  const [object, binary] = ['pseudos.o', 'pseudos.bin'].map((name) => join(folder, name));
  runTool('llvm-mc-22', ['-triple=riscv64', '-mattr=+v', '-filetype=obj', '-o', object], source);
  runTool('llvm-objcopy-22', ['-O', 'binary', '-j', '.text', object, binary]);
  expect(bytesToHex(assemble(source).code)).toBe(bytesToHex(readFileSync(binary)));
});

/** `base` with every combination of the bits in `free`. */
function allWords(base: number, free: number) {
  const bits = times(32, (bit) => 1 << bit).filter((bit) => bit & free);
  return bits.reduce((words, bit) => words.flatMap((word) => [word, word | bit]), [base]);
}

// All of each opcode's function bits, and the register fields that some forms use as function bits.
const ARITHMETIC = [...allWords(0x0000_0857, 0xfe0f_f000), ...allWords(0x0080_0857, 0xfe00_7000)];
const MEMORY = [0, 5, 6, 7].flatMap((width) => allWords(0x0005_0807 | (width << 12), 0xfff0_0020));

test.each([
  ['rv64i_v', '+v', [...ARITHMETIC, ...MEMORY]],
  ['rv32i_v', '+v', MEMORY],
])('%s has exactly the vector instructions that llvm-mc has', (isa, llvm, words) => {
  const { xlen, table } = vectorHart(isa, 128);
  const bytes = words.map((word) => new Uint8Array(Uint32Array.of(word).buffer));
  const texts = llvmDisassemble({ xlen, llvm }, bytes, '-M', 'no-aliases');
  const pairs = words.map(
    (word, i) => `${table.decode([word])?.instruction.mnemonic} ${texts[i]?.split(' ')[0]}`,
  );
  expect([...new Set(pairs)].filter((pair) => !/^(\S+) \1$/.test(pair))).toEqual([]);
});
