import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { dataField, type ElfArchitecture, relocationField } from './architecture.ts';
import { loadElf } from './load.ts';

// Shows that the table can describe paired, accumulating and REL relocations, in either word size.

const folder = mkdtempSync(join(tmpdir(), 'lanewise-elf-'));
afterAll(() => rmSync(folder, { recursive: true }));

const upper20 = relocationField(4, { high: 31, low: 12, at: 12 });
const iType = relocationField(4, { high: 11, low: 0, at: 20 });
const sType = relocationField(4, { high: 11, low: 5, at: 25 }, { high: 4, low: 0, at: 7 });
const rounded = {
  ...upper20,
  write: (place: Uint8Array, value: bigint) => upper20.write(place, value + 0x800n),
};

const riscv: ElfArchitecture = {
  machine: 243,
  name: 'RISC-V',
  wordBytes: [4, 8],
  relocations: {
    23: { name: 'PCREL_HI20', value: ({ S, A, P }) => S + A - P, field: rounded },
    24: { name: 'PCREL_LO12_I', value: ({ S, valueAt }) => valueAt(S), field: iType },
    25: { name: 'PCREL_LO12_S', value: ({ S, valueAt }) => valueAt(S), field: sType },
    35: { name: 'ADD32', value: ({ V, S, A }) => V + S + A, field: dataField(4) },
    39: { name: 'SUB32', value: ({ V, S, A }) => V - S - A, field: dataField(4) },
    51: { name: 'RELAX' },
  },
};

const arm: ElfArchitecture = {
  machine: 40,
  name: '32-bit Arm',
  wordBytes: [4],
  relocations: {
    2: { name: 'ABS32', value: ({ S, A }) => S + A, field: dataField(4) },
    29: {
      name: 'JUMP24',
      value: ({ S, A, P }) => S + A - P,
      field: relocationField(4, { high: 25, low: 2, at: 0 }),
    },
  },
};

const riscvSource = `
  .globl _start
  _start: lla a0, far + 4
  1: auipc a1, %pcrel_hi(_start)
     nop
     sw a0, %pcrel_lo(1b)(a1)
     .word far - _start + 3
  .section .text.far, "ax"
     .space 0x1900
  far: .word 0`;

const armSource = `
  .globl _start, far
  _start: b far
     .word far + 12
  .section .text.far, "ax"
  far: b _start`;

test.each([
  ['riscv32', riscv, riscvSource, ['-mattr=+relax']],
  ['riscv64', riscv, riscvSource, ['-mattr=+relax']],
  ['armv7', arm, armSource, []],
])('%s links as ld.lld does', (triple, architecture, input, flags) => {
  const [object, image] = [join(folder, `${triple}.o`), join(folder, `${triple}.bin`)];
  execFileSync('llvm-mc-22', [`-triple=${triple}`, ...flags, '-filetype=obj', '-o', object], { input });
  execFileSync('ld.lld-22', ['--no-relax', '-Ttext=0x400000', '--oformat=binary', '-o', image, object]);
  const { code } = loadElf(architecture, [{ name: object, bytes: readFileSync(object) }]);
  expect(code).toEqual(new Uint8Array(readFileSync(image)));
});
