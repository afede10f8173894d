import { f16, f32, f64 } from '@lanewise/numerics';
import { configOf, type Machine } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { DATA, ONLY } from '../../../../test/support/cases.ts';
import { target } from '../../src/target.ts';

export const times = <T>(count: number, make: (n: number) => T) =>
  Array.from({ length: count }, (_, n) => make(n));

/** Scalar operands and results are always in a0 to a2 and fa0. */
export const SCALARS = { rd: 10, rs1: 11, rs2: 12, fd: 10, fs1: 10 };

export function vectorHart(isa: string, vlen: number) {
  const config = { isa, vlen };
  const { plan, instructionSet } = target.configure(configOf(target, config));
  const { table } = instructionSet;
  const forms = table.instructions.filter(
    ({ details, syntax }) => details.feature[0] === 'zve32x' && ONLY.test(syntax),
  );
  return { name: `${isa} at VLEN ${vlen}`, config, vlen, xlen: plan.xlen, table, forms };
}

export type VectorHart = ReturnType<typeof vectorHart>;

export const isMemory = ({ syntax }) => syntax.includes('(');
const isFloat = ({ syntax }) => /^vm?f(?!irst)/.test(syntax);

/** Segment forms are half of all forms and share one rule, so a run takes only some. */
export const someForms = (hart: VectorHart, random: Random) =>
  hart.forms.filter(({ syntax }) => !syntax.includes('seg') || random.chance(0.15));

/** Usually a valid vtype, and one that suits the form. */
export function randomType(random: Random, form) {
  const vsew = isFloat(form) && random.chance(0.95) ? 1 + random.below(3) : random.below(4);
  const vlmul = random.chance(0.75) ? random.below(4) : 5 + random.below(3);
  return (random.below(4) << 6) | (vsew << 3) | vlmul;
}

/** Registers are usually aligned for the type, and often near enough to overlap. */
export function randomWord(random: Random, hart: VectorHart, form, vtype: number) {
  const lmul = vtype & 4 ? 1 : 2 ** (vtype & 3);
  const isWhole = /^v(mv|l|s)\dr/.test(form.syntax);
  const range = random.pick([32, 32, Math.min(32, 4 * lmul)]);
  const register = () => random.below(range) & -(isWhole ? 8 : lmul * random.pick([1, 2, 2, 0.5]) || 1) & 31;
  const registers = Object.fromEntries(['vd', 'vs1', 'vs2', 'vs3'].map((name) => [name, register()]));
  const type = random.chance(0.8) ? { vtypei: randomType(random, form) } : {};
  const scalars = form.syntax.startsWith('vset')
    ? { ...SCALARS, rd: random.pick([0, 10]), rs1: random.pick([0, 11, 11]) }
    : SCALARS;
  return sampleForm(hart.table, form, random, { ...scalars, ...registers, ...type });
}

const POOL_BYTES = 4096;
const pools = new Map<number, Uint8Array[]>();

/** Making lanes is slow, so each width has a few runs of them in different styles. */
function poolsOf(bits: number) {
  if (!pools.has(bits)) {
    const random = new Random(bits);
    const format = { 16: f16, 32: f32, 64: f64 }[bits];
    const styles = [
      () => random.integer(bits),
      () => BigInt(random.below(40)),
      ...times(4, () => random.laneStyle(bits)),
      ...(format ? [() => random.ordinaryFloat(format), () => random.ordinaryFloat(format, 2)] : []),
    ];
    pools.set(
      bits,
      styles.map((style) => random.lanes(POOL_BYTES, bits, style)),
    );
  }
  return pools.get(bits);
}

function fillFrom(pool: Uint8Array, bytes: Uint8Array, random: Random) {
  for (let at = 0; at < bytes.length; at += POOL_BYTES / 2) {
    const start = 8 * random.below(POOL_BYTES / 16);
    bytes.set(pool.subarray(start, start + Math.min(POOL_BYTES / 2, bytes.length - at)), at);
  }
}

/** Keeps the offsets of an indexed access inside the data. */
function shortenOffsets(bytes: Uint8Array, size: number) {
  for (let at = 0; at < bytes.length; at++) bytes[at] &= [0xff, 0x1f][at % size] ?? 0;
}

export function randomState(random: Random, hart: VectorHart, form, fields, vtype: number) {
  const vlenb = hart.vlen / 8;
  const sew = 8 << ((vtype >> 3) & 3);
  const lmul = 2 ** ((vtype << 29) >> 29);
  const vlmax = lmul * sew > 0 && sew <= 64 * Math.min(lmul, 1) ? Math.floor((lmul * hart.vlen) / sew) : 0;
  const style = random.below(8);
  const poolAt = (bits: number) => poolsOf(bits)[style % poolsOf(bits).length];
  const v = new Uint8Array(32 * vlenb);
  const group = (register: number, count: number) => v.subarray(register * vlenb, (register + count) * vlenb);
  fillFrom(poolAt(sew), v, random);
  const wide = /\.w[vxif]? /.test(form.syntax)
    ? fields.vs2
    : /^vf?w/.test(form.syntax)
      ? fields.vd
      : undefined;
  if (wide !== undefined && sew < 64) fillFrom(poolAt(2 * sew), group(wide, Math.max(1, 2 * lmul)), random);
  if (random.chance(0.8)) v.set(random.bytes(vlenb));
  const offsetBits = /xe?(?:seg\de)?i(\d+)/.exec(form.syntax)?.[1];
  if (offsetBits) shortenOffsets(group(fields.vs2, Math.max(1, (lmul * offsetBits) / sew)), offsetBits / 8);

  const element = () => new DataView(poolAt(sew).buffer).getBigUint64(8 * random.below(POOL_BYTES / 8), true);
  const scalar = random.pick([element(), random.integer(64), BigInt(random.below(vlmax + 2))]);
  const stride = BigInt(random.below(33) - 16);
  const x = {
    a0: 0n,
    a1: isMemory(form) ? BigInt(DATA.start + DATA.size / 2 + random.below(256)) : scalar,
    a2: isMemory(form) ? stride : random.pick([BigInt(randomType(random, form)), random.integer(64)]),
  };
  const vl = random.chance(0.5) ? vlmax : random.below(vlmax + 1);
  const frm = random.chance(0.75) ? 0 : random.below(random.chance(0.9) ? 5 : 8);
  const registers: Record<string, bigint> = {
    ...x,
    fa0: BigInt.asUintN(64, element() | (random.chance(0.95) ? -1n << BigInt(sew) : 0n)),
    fcsr: BigInt((frm << 5) | random.pick([0, 1, 1, 3])),
    vcsr: BigInt(random.below(4) << 1),
    vtype: BigInt(vtype),
    vl: BigInt(vl),
    vstart: BigInt(random.chance(0.1) ? random.below(vl) : 0),
  };
  return { registers, v };
}

export type VectorState = ReturnType<typeof randomState>;

export function applyState(machine: Machine, { registers, v }: VectorState) {
  for (const [name, value] of Object.entries(registers)) {
    machine.registers.set(name, BigInt.asUintN(8 * machine.registers.bytes(name).length, value));
  }
  const vlenb = v.length / 32;
  for (let n = 0; n < 32; n++) machine.registers.set(`v${n}`, v.subarray(n * vlenb, (n + 1) * vlenb));
}
