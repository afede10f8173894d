import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { valueToBytes } from '@lanewise/toolkit/isa';
import { MODE, ZT0_BYTES } from '../../src/state.ts';
import { DATA, DATA_BYTES } from './states.ts';
import { runTool, tryTool } from './tools.ts';

const times = (count: number, make: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => make(n));

export const [, QEMU_VERSION] = /version ([\d.]+)/.exec(String(runTool('qemu-aarch64', ['--version'])));

/** QEMU 11 has every instruction that Lanewise has. Debian 12's is 7.2. */
export const IS_RECENT_QEMU = Number.parseInt(QEMU_VERSION, 10) >= 11;

const hasZt0 = (svcr: number) => IS_RECENT_QEMU && (svcr & MODE.za) !== 0;
const hasFfr = (svcr: number) => !(svcr & MODE.streaming);

/** The registers in a record, in order, with their sizes. One is a checksum of the data. */
export function recordLayout(svcr: number, vectorBytes: number): [string, number][] {
  const sized = (size: number, names: string[]) => names.map((name): [string, number] => [name, size]);
  return [
    ...sized(8, [...times(31, (n) => `x${n}`), 'sp', 'nzcv', 'fpcr', 'fpsr', 'checksum']),
    ...sized(
      vectorBytes,
      times(32, (n) => `z${n}`),
    ),
    ...sized(
      vectorBytes / 8,
      times(16, (n) => `p${n}`),
    ),
    ...sized(
      vectorBytes,
      times(svcr & MODE.za ? vectorBytes : 0, (n) => `za${n}`),
    ),
    ...sized(ZT0_BYTES, hasZt0(svcr) ? ['zt0'] : []),
    ...sized(vectorBytes / 8, hasFfr(svcr) ? ['ffr'] : []),
  ];
}

export function checksum(data: Uint8Array) {
  const words = new Int32Array(data.buffer, data.byteOffset, data.length / 4);
  let sum = 0;
  for (let i = 0; i < words.length; i++) sum = (Math.imul(sum, 31) + words[i]) | 0;
  return valueToBytes(BigInt(sum >>> 0), 8);
}

export interface QemuCase {
  word: Uint8Array;
  record: Uint8Array;
  wantsChecksum: boolean;
}

/** Moves the vector part of the record at x0, with `ldr` or `str`. */
function moveVectors(op: string, svcr: number, vectorBytes: number) {
  const zaRows = times(
    svcr & MODE.za ? vectorBytes : 0,
    (n) => `mov w12, #${n}; ${op} za[w12, 0], [x1]; addvl x1, x1, #1`,
  );
  const throughP0 = op === 'ldr' ? 'ldr p0, [x1]; wrffr p0.b; ldr p0, [x2]' : 'rdffr p0.b; str p0, [x1]';
  return `
    add x1, x0, #288
    ${times(32, (n) => `${op} z${n}, [x1, #${n}, mul vl]`).join('\n')}
    add x1, x1, #${32 * vectorBytes}
    ${times(16, (n) => `${op} p${n}, [x1, #${n}, mul vl]`).join('\n')}
    mov x2, x1
    add x1, x1, #${2 * vectorBytes}
    ${zaRows.join('\n')}
    ${hasZt0(svcr) ? `${op} zt0, [x1]` : ''}
    ${hasFfr(svcr) ? throughP0 : ''}`;
}

/** A program that loads each record into the registers, runs one word, and prints the record again. */
function harness(cases: QemuCase[], svcr: number, vectorBytes: number, folder: string) {
  const recordBytes = cases[0].record.length;
  const stubs = cases.map(
    ({ word, record, wantsChecksum }) => `
    bl load
    ldr x30, 1f
    .byte ${word.join(',')}
    msr tpidr_el0, x30
    bl save
    ${wantsChecksum ? 'bl checksum' : ''}
    bl print
    b 2f
1:  .byte ${record.subarray(240, 248).join(',')}
2:`,
  );
  return `
    .macro address register, symbol
    adrp \\register, \\symbol
    add \\register, \\register, :lo12:\\symbol
    .endm
    .macro current register
    address \\register, cursor
    ldr \\register, [\\register]
    .endm

load:
    ${svcr ? 'smstart' : ''}
    current x0
    ${moveVectors('ldr', svcr, vectorBytes)}
    ldp x1, x2, [x0, #248]
    mov sp, x1
    msr nzcv, x2
    ldp x1, x2, [x0, #264]
    msr fpcr, x1
    msr fpsr, x2
    ${times(30, (n) => `ldr x${29 - n}, [x0, #${8 * (29 - n)}]`).join('\n')}
    ret

save:
    msr tpidr2_el0, x0
    current x0
    ${times(29, (n) => `str x${n + 1}, [x0, #${8 * (n + 1)}]`).join('\n')}
    ${[
      ['tpidr2_el0', 0],
      ['tpidr_el0', 240],
      ['nzcv', 256],
      ['fpcr', 264],
      ['fpsr', 272],
    ]
      .map(([name, offset]) => `mrs x1, ${name}; str x1, [x0, #${offset}]`)
      .join('\n')}
    mov x1, sp
    str x1, [x0, #248]
    ${moveVectors('str', svcr, vectorBytes)}
    ${svcr ? 'smstop' : ''}
    ret

checksum:
    mov x1, #${DATA.start}
    mov w2, #0
    mov w4, #31
1:  ldr w3, [x1], #4
    madd w2, w2, w4, w3
    cmp x1, #${DATA.start + DATA.size}
    b.ne 1b
    str x2, [x0, #280]
    ret

print:
    mov x1, x0
    ldr x2, =${recordBytes}
    add x3, x1, x2
    address x4, cursor
    str x3, [x4]
    mov x0, #1
    mov x8, #64
    svc #0
    ret
    .ltorg

    .global _start
_start:
    ${stubs.join('\n')}
    mov x0, #0
    mov x8, #93
    svc #0

    .data
cursor: .quad records
    .balign 16
records: .incbin "${join(folder, 'records.bin')}"
    .section .window, "aw"
    .incbin "${join(folder, 'data.bin')}"
`;
}

/** The records after QEMU has run each case, ending early if it traps. Memory carries over. */
export function runOnQemu(cases: QemuCase[], svcr: number, vectorBytes: number, folder: string) {
  const [object, executable] = ['harness.o', 'harness'].map((name) => join(folder, name));
  writeFileSync(join(folder, 'records.bin'), Buffer.concat(cases.map(({ record }) => record)));
  writeFileSync(join(folder, 'data.bin'), DATA_BYTES);
  const source = harness(cases, svcr, vectorBytes, folder);
  runTool('llvm-mc-22', ['-triple=aarch64', '-mattr=+all', '-filetype=obj', '-o', object], source);
  const placement = [
    `--section-start=.window=0x${DATA.start.toString(16)}`,
    '-Ttext=0x400000',
    '--image-base=0x10000',
  ];
  runTool('ld.lld-22', [...placement, object, '-o', executable]);
  const lengths = `sve-default-vector-length=${vectorBytes},sme-default-vector-length=${vectorBytes}`;
  const { stdout } = tryTool('qemu-aarch64', ['-cpu', `max,sme_fa64=off,${lengths}`, executable]);
  const size = cases[0].record.length;
  return Array.from({ length: Math.floor(stdout.length / size) }, (_, i) =>
    stdout.subarray(i * size, (i + 1) * size),
  );
}
