import { assemble, target } from '@lanewise/rvv-ext';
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

const EM_RISCV = 243;
const JAL = 0x6f;
const AT = { x: 0, f: 0x100, csr: 0x200, v: 0x400 };
const CSRS = ['fcsr', 'vcsr', 'vl', 'vtype', 'vstart', 'vlenb'];
const CSR_FIELDS = new Map([
  ['fflags', { csr: 'fcsr', shift: 0, bits: 5 }],
  ['frm', { csr: 'fcsr', shift: 5, bits: 3 }],
  ['vxsat', { csr: 'vcsr', shift: 0, bits: 1 }],
  ['vxrm', { csr: 'vcsr', shift: 1, bits: 2 }],
]);
/** QEMU 7.2 has Zvfh whenever it has Zfh, and always has the three bit-manipulation extensions. */
const KNOWN_ISA = /^rv(32|64)gcv?(_(zfh|zvfh|zba|zbb|zbs))*$/;
const LONGEST_VLEN = 1024;

const csrOffset = (name: string): number => AT.csr + 8 * CSRS.indexOf(name);

/** User mode has no scratch CSR, so saving needs a `spare` register that the case does not look at. */
function harnessSource(xlen: number, vectorBytes: number, spare: number): string {
  const [load, store] = xlen === 64 ? ['ld', 'sd'] : ['lw', 'sw'];
  const moveVectors = (op: string): string =>
    `addi t0, x31, ${AT.v}; li t1, ${8 * vectorBytes}\n${times(4, (n) => `${op} v${8 * n}, (t0); add t0, t0, t1`)}`;
  const restore = (csr: string): string => `${load} t0, ${csrOffset(csr)}(x31); csrw ${csr}, t0`;
  const print = (address: number, size: number): string =>
    `li a0, 1; li a1, ${address}; li a2, ${size}; li a7, 64; ecall`;
  return `
save:
    li x${spare}, ${RECORD_ADDRESS}
    ${times(32, (n) => `${store} x${n}, ${AT.x + 8 * n}(x${spare})`)}
    mv x31, x${spare}
    ${times(32, (n) => `fsd f${n}, ${AT.f + 8 * n}(x31)`)}
    ${CSRS.map((csr) => `csrr t0, ${csr}; ${store} t0, ${csrOffset(csr)}(x31)`).join('\n')}
    vsetvli t0, zero, e8, m8, ta, ma
    ${moveVectors('vse8.v')}
    ${print(RECORD_ADDRESS, RECORD_BYTES)}
    ${print(DATA_ADDRESS, DATA_BYTES)}
    li a0, 0; li a7, 93; ecall
    .global _start
_start:
    li x31, ${RECORD_ADDRESS}
    vsetvli t0, zero, e8, m8, ta, ma
    ${moveVectors('vle8.v')}
    ${load} t0, ${csrOffset('vl')}(x31); ${load} t1, ${csrOffset('vtype')}(x31); vsetvl zero, t0, t1
    ${['fcsr', 'vcsr', 'vstart'].map(restore).join('\n')}
    ${times(32, (n) => `fld f${n}, ${AT.f + 8 * n}(x31)`)}
    ${times(32, (n) => `${load} x${n}, ${AT.x + 8 * n}(x31)`)}
    j save - ${HARNESS_ADDRESS - CODE_ADDRESS}`;
}

const harnessFor = memoised((key: string): Guest['harness'] => {
  const [xlen, vectorBytes, spare] = key.split(' ').map(Number);
  return assemble(harnessSource(xlen, vectorBytes, spare), { isa: `rv${xlen}gv`, origin: HARNESS_ADDRESS });
});

function slotOf(name: string, wordBytes: number, vectorBytes: number): Slot | undefined {
  const field = CSR_FIELDS.get(name);
  if (field) return { offset: csrOffset(field.csr), bytes: wordBytes, field };
  if (CSRS.includes(name)) return { offset: csrOffset(name), bytes: wordBytes };
  const [, file, number] = /^([xfv])(\d+)$/.exec(name) ?? [];
  if (file === 'v') return { offset: AT.v + vectorBytes * Number(number), bytes: vectorBytes };
  if (file === 'f') return { offset: AT.f + 8 * Number(number), bytes: 8 };
  return file === 'x' ? { offset: AT.x + 8 * Number(number), bytes: wordBytes } : undefined;
}

/** `jal zero`, whose offset is held as bits 20, 10:1, 11 and 19:12. */
function jump(distance: number): number {
  return ((distance & 0x7fe) << 20) | ((distance & 0x800) << 9) | (distance & 0xff000) | JAL;
}

export function guestFor(
  { config, read }: Request,
  majorVersion: (command: string) => number,
): Guest | string {
  const { isa, vlen = 128 } = configOf(target, config);
  const name = String(config.isa ?? isa);
  if (!KNOWN_ISA.test(name)) return `the QEMU adapter has no ${name}`;
  if (vlen > LONGEST_VLEN) return `QEMU has no vectors longer than ${LONGEST_VLEN} bits`;
  const spare = Array.from({ length: 31 }, (_, n) => 31 - n).find((n) => !read?.regs.includes(`x${n}`));
  if (!spare) return 'the QEMU adapter needs one x register that the case leaves out';
  const xlen = name.startsWith('rv32') ? 32 : 64;
  const command = `qemu-riscv${xlen}`;
  const half = majorVersion(command) < 9 ? ',Zfh=true' : `,zfh=true,zvfh=${name.includes('zvfh')}`;
  return {
    command,
    cpu: `rv${xlen},v=true,vext_spec=v1.0,elen=64,vlen=${vlen}${name.includes('fh') ? half : ''}`,
    elf: { machine: EM_RISCV, wordBytes: xlen / 8 },
    harness: harnessFor(`${xlen} ${vlen / 8} ${spare}`),
    jump,
    slotOf: (register) => slotOf(register, xlen / 8, vlen / 8),
  };
}
