import type { Machine } from '@lanewise/toolkit';
import type { Random } from '@lanewise/toolkit/testing';
import { DATA } from '../../../../test/support/cases.ts';
import type { ArmForm } from '../../src/instructions/define.ts';
import { MODE, ZT0_BYTES } from '../../src/state.ts';

export * from '../../../../test/support/cases.ts';

export const accessesMemory = (form: ArmForm) => /\[<[XZ]n|^dc zva/.test(form.syntax);

/** The values of SVCR that are worth trying, among those under which the form is legal. */
export function legalModes(form: ArmForm) {
  const isLegal = (svcr: number) => form.kind === 'alias' || !form.details.illegalIn?.(svcr);
  return [0, MODE.streaming | MODE.za].filter(isLegal);
}

const LANE_BITS = { b: 8, h: 16, s: 32, d: 64 };

/** The element sizes that a syntax mentions, as in `.4s` or `<Hn>`. */
function laneSizesIn(syntax: string) {
  const letters = [...syntax.matchAll(/\.\d*([bhsd])\b|<([BHSD])[a-z]/g)].map(
    (it) => it[1] ?? it[2].toLowerCase(),
  );
  return letters.length > 0 ? letters.map((letter) => LANE_BITS[letter]) : Object.values(LANE_BITS);
}

const FPCR_CHOICES = 0x07c8_0000;

export interface StateRequest {
  svcr: number;
  vectorBytes: number;
  /** The text or syntax of the instruction under test, so that lanes can suit it. */
  syntax?: string;
  pointers?: boolean;
  /** Whether FPCR.EBF may be set. */
  ebf?: boolean;
}

/** Values for every register, in an order in which they can be set. */
export function randomState(random: Random, { svcr, vectorBytes, syntax = '', pointers, ebf }: StateRequest) {
  const state = new Map<string, bigint | Uint8Array>([['svcr', BigInt(svcr)]]);
  state.set('nzcv', random.bits(4) << 28n);
  const fpcr = random.chance(0.65) ? 0 : random.uint32() & (FPCR_CHOICES | (ebf ? 1 << 13 : 0));
  state.set('fpcr', BigInt(fpcr));
  state.set('fpsr', random.pick([0n, 0x10n]));

  for (const name of [...Array.from({ length: 31 }, (_, n) => `x${n}`), 'sp']) {
    const pointer = BigInt(DATA.start + 0x4000 + random.below(0x400) * random.pick([1, 16, 16]));
    const index = BigInt.asUintN(64, BigInt(random.below(80) - 16));
    const value = random.chance(0.3) ? (random.bits(32) << 32n) | random.integer(32) : random.integer(64);
    state.set(name, pointers ? random.pick([pointer, pointer, index]) : value);
  }

  const sizes = laneSizesIn(syntax);
  const styles = sizes.map((bits) => ({ bits, makeLane: random.laneStyle(bits) }));
  const shared = random.chance(0.5) ? [random.pick(styles)] : styles;
  // A few distinct vectors are enough, and make equal operands common.
  const vectors = Array.from({ length: 7 }, () => {
    const { bits, makeLane } = random.pick(shared);
    return random.lanes(vectorBytes, bits, makeLane);
  });
  for (let n = 0; n < 32; n++) state.set(`z${n}`, random.pick(vectors));
  const predicates = [random.bytes(vectorBytes / 8), random.bytes(vectorBytes / 8)];
  const uniform = [0xff, 0xff, 0].map((byte) => new Uint8Array(vectorBytes / 8).fill(byte));
  for (let n = 0; n < 16; n++) state.set(`p${n}`, random.pick([...predicates, ...predicates, ...uniform]));
  if (!(svcr & MODE.streaming)) {
    const loaded = random.chance(0.7) ? vectorBytes : random.below(vectorBytes);
    state.set('ffr', (1n << BigInt(loaded)) - 1n);
  }
  if (svcr & MODE.za) {
    for (let n = 0; n < vectorBytes; n++) state.set(`za${n}`, random.pick(vectors));
    state.set('zt0', random.bytes(ZT0_BYTES));
  }
  return state;
}

/** Random addresses nearly always fault, and random loop bounds are far apart. This makes them count. */
export function suitOperands(state: ReturnType<typeof randomState>, text: string, random: Random) {
  const vectorBytes = (state.get('z0') as Uint8Array).length;

  const [, start, limit] = /^while.*?[wx](\d+), [wx](\d+)/.exec(text) ?? [];
  if (start && random.chance(0.8)) {
    const reach = random.pick([4, vectorBytes / 2, 4 * vectorBytes]);
    const distance = BigInt(random.below(2 * reach + 1) - reach);
    state.set(`x${start}`, BigInt.asUintN(64, (state.get(`x${limit}`) as bigint) + distance));
  }

  // A load may give up at any page boundary, so these cross only the one where the data ends.
  const mayFault = /^ld[fn]f1/.test(text);
  const [, base] = /\[(x\d+|sp)/.exec(text) ?? [];
  if (mayFault && base) state.set(base, BigInt(DATA.start + DATA.size - 8 * random.below(vectorBytes / 2)));

  // Otherwise the tries that do not fault are mostly those with no active element.
  if (base && /\bpn\d/.test(text)) {
    const [, index] = /, (x\d+)[,\]]/.exec(text.slice(text.indexOf('['))) ?? [];
    if (index) state.set(index, BigInt.asUintN(64, BigInt(random.below(80) - 16)));
    state.set(base, BigInt(DATA.start + 0x4000 + 16 * random.below(0x400)));
  }

  const [, scalar, vector, size, extend] = /\[(\w+, )?z(\d+)\.([sd])(, [su]xtw)?/.exec(text) ?? [];
  if (!vector || !/^(ld|st)/.test(text)) return;
  const address = () => (mayFault && random.chance(0.1) ? 0 : DATA.start) + 8 * random.below(0x400);
  const offset = () => 8 * (random.below(16) - (extend === ', uxtw' ? 0 : 12));
  const lane = () => {
    const value = BigInt(scalar ? offset() : address());
    return extend ? (random.bits(32) << 32n) | BigInt.asUintN(32, value) : value;
  };
  const bits = LANE_BITS[size];
  state.set(
    `z${vector}`,
    random.lanes(vectorBytes, bits, () => BigInt.asUintN(bits, lane())),
  );
}

export function applyState(machine: Machine, state: ReturnType<typeof randomState>) {
  for (const [name, value] of state) machine.registers.set(name, value);
}
