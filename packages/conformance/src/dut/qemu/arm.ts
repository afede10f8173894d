import { assemble, target } from '@lanewise/arm-mm';
import { configOf } from '@lanewise/toolkit/isa';
import { CODE_ADDRESS, DATA_ADDRESS, DATA_BYTES } from '../../cases.ts';
import type { Request } from '../protocol.ts';
import {
  type Guest,
  HARNESS_ADDRESS,
  memoised,
  RECORD_ADDRESS,
  RECORD_BYTES,
  type Slot,
  times,
} from './guest.ts';

const EM_AARCH64 = 183;
const BRANCH = 0x1400_0000;
const SCALARS = [...times(31, (n) => `x${n}`).split('\n'), 'sp', 'nzcv', 'fpcr', 'fpsr', 'svcr'];
/** Each vector and predicate has room for the longest there can be. */
const STRIDE = 256;
const AT = { z: 0x200, p: 0x2200, zt0: 0x3200, za: 0x3300 };

/** SVE and SME transfers through x1, as words, so that the harness needs only the base ISA. */
const LOAD = { z: 0x8580_4020, p: 0x8580_0020, za: 0xe100_0020, zt0: 0xe11f_8020 };
const STORE = { z: 0xe580_4020, p: 0xe580_0020, za: 0xe120_0020, zt0: 0xe13f_8020 };
const RDSVL_X2 = 0x04bf_5822;
const SVCR_ZA_BIT = 1;

const scalar = (name: string): string => `[x30, #${8 * SCALARS.indexOf(name)}]`;

/** Expects SVCR in x0. */
function moveVectors(words: typeof LOAD, hasZt0: boolean): string {
  const next = `add x1, x1, #${STRIDE}`;
  return `
    add x1, x30, #${AT.z}
    ${times(32, (n) => `.inst ${words.z + n}; ${next}`)}
    ${times(16, (n) => `.inst ${words.p + n}; ${next}`)}
    tbz x0, #${SVCR_ZA_BIT}, 2f
    ${hasZt0 ? `.inst ${words.zt0}` : ''}
    .inst ${RDSVL_X2}
    mov w12, #0
1:  ${next}
    .inst ${words.za}
    add w12, w12, #1
    cmp w12, w2
    b.ne 1b
2:`;
}

const harnessFor = memoised((hasZt0: boolean): Guest['harness'] => {
  const flags = ['nzcv', 'fpcr', 'fpsr'];
  const print = (address: number, size: number): string =>
    `mov x0, #1; ldr x1, =${address}; ldr x2, =${size}; mov x8, #64; svc #0`;
  const source = `
save:
    msr tpidr_el0, x30
    mov x30, #${RECORD_ADDRESS}
    ${times(30, (n) => `str x${n}, ${scalar(`x${n}`)}`)}
    mrs x0, tpidr_el0; str x0, ${scalar('x30')}
    mov x0, sp; str x0, ${scalar('sp')}
    ${[...flags, 'svcr'].map((name) => `mrs x0, ${name}; str x0, ${scalar(name)}`).join('\n')}
    ${moveVectors(STORE, hasZt0)}
    ${print(RECORD_ADDRESS, RECORD_BYTES)}
    ${print(DATA_ADDRESS, DATA_BYTES)}
    mov x0, #0; mov x8, #93; svc #0
    .global _start
_start:
    mov x30, #${RECORD_ADDRESS}
    ldr x0, ${scalar('svcr')}; msr svcr, x0
    ${moveVectors(LOAD, hasZt0)}
    ${flags.map((name) => `ldr x0, ${scalar(name)}; msr ${name}, x0`).join('\n')}
    ldr x0, ${scalar('sp')}; mov sp, x0
    ${times(31, (n) => `ldr x${n}, ${scalar(`x${n}`)}`)}
    b save - ${HARNESS_ADDRESS - CODE_ADDRESS}`;
  return assemble(source, { origin: HARNESS_ADDRESS });
});

function slotOf(name: string): Slot | undefined {
  if (SCALARS.includes(name)) return { offset: 8 * SCALARS.indexOf(name), bytes: 8 };
  if (name === 'zt0') return { offset: AT.zt0, bytes: 64 };
  const [, file, number] = /^(v|z|p|za)(\d+)$/.exec(name) ?? [];
  if (!file) return undefined;
  const start = AT[file === 'v' ? 'z' : (file as keyof typeof AT)];
  return { offset: start + STRIDE * Number(number), bytes: file === 'v' ? 16 : STRIDE };
}

export function guestFor({ config, read }: Request): Guest | string {
  const { vl, svl, without } = configOf(target, config);
  if (without.length > 0) return 'the QEMU adapter cannot switch Arm features off';
  return {
    command: 'qemu-aarch64',
    cpu: `max,sme_fa64=off,sve-default-vector-length=${vl / 8},sme-default-vector-length=${svl / 8}`,
    elf: { machine: EM_AARCH64, wordBytes: 8 },
    harness: harnessFor(read?.regs.includes('zt0') ?? false),
    jump: (distance) => BRANCH + distance / 4,
    slotOf,
  };
}
