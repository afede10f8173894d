import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATA, DATA_BYTES } from '../../../../test/support/cases.ts';
import { times } from './states.ts';
import type { TestHart } from './suites.ts';
import { runTool, tryTool } from './tools.ts';

/** The harness keeps the record's address in tp, so no case may name it. */
export const HARNESS_REGISTER = 4;

const X_REGISTERS = times(31, (n) => `x${n + 1}`).filter((name) => name !== `x${HARNESS_REGISTER}`);

export const recordedRegisters = (hart: TestHart) => [
  ...X_REGISTERS,
  ...hart.state.flatMap((part) => part.registers),
];

export interface QemuCase {
  word: Uint8Array;
  /** The bytes of each of `recordedRegisters`. */
  before: Uint8Array[];
}

/** A program that loads each record into the registers, runs one word, and prints the record again. */
function harness(hart: TestHart, cases: QemuCase[], folder: string) {
  const sizes = cases[0].before.map(({ length }) => length);
  const sum = (values: number[]) => values.reduce((total, size) => total + size, 0);
  const at = (name: string) => sum(sizes.slice(0, recordedRegisters(hart).indexOf(name)));
  const [load, store] = hart.xlen === 64 ? ['ld', 'sd'] : ['lw', 'sw'];
  const moveAll = (op: string) =>
    X_REGISTERS.slice(1)
      .map((name) => `${op} ${name}, ${at(name)}(tp)`)
      .join('\n');
  const stubs = cases.map(
    ({ word }) => `call load; ${load} ra, (tp); .byte ${word.join(',')}; ${store} ra, (tp); call save`,
  );
  return `
load:
    ${hart.state.map((part) => part.load(at, hart)).join('\n')}
    ${moveAll(load)}
    ret
save:
    ${moveAll(store)}
    ${hart.state.map((part) => part.save(at, hart)).join('\n')}
    mv a1, tp
    li a2, ${sum(sizes)}
    add tp, tp, a2
print:
    li a0, 1
    li a7, 64
    ecall
    ret

    .global _start
_start:
    lla tp, records
    ${stubs.join('\n')}
    li a1, ${DATA.start}
    li a2, ${DATA.size}
    call print
    li a0, 0
    li a7, 93
    ecall

    .data
records: .incbin "${join(folder, 'records.bin')}"
    .section .window, "aw"
    .incbin "${join(folder, 'data.bin')}"
`;
}

/** The record after each case, ending early if QEMU traps, and the data after them all. */
export function runOnQemu(hart: TestHart, cases: QemuCase[], folder: string) {
  const [object, executable] = ['harness.o', 'harness'].map((name) => join(folder, name));
  writeFileSync(join(folder, 'records.bin'), Buffer.concat(cases.flatMap(({ before }) => before)));
  writeFileSync(join(folder, 'data.bin'), DATA_BYTES);
  const assembler = [`-triple=riscv${hart.xlen}`, `-mattr=${hart.llvm}`, '-filetype=obj', '-o', object];
  runTool('llvm-mc-22', assembler, harness(hart, cases, folder));
  const placement = [
    `--section-start=.window=0x${DATA.start.toString(16)}`,
    '-Ttext=0x400000',
    '--image-base=0x10000',
  ];
  runTool('ld.lld-22', [...placement, object, '-o', executable]);
  const { stdout } = tryTool(`qemu-riscv${hart.xlen}`, ['-cpu', `rv${hart.xlen}${hart.qemu}`, executable]);
  const size = Buffer.concat(cases[0].before).length;
  const count = Math.min(cases.length, Math.floor(stdout.length / size));
  return {
    records: times(count, (i) => stdout.subarray(i * size, (i + 1) * size)),
    data: stdout.subarray(count * size),
  };
}
