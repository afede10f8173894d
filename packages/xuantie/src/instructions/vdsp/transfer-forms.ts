import { packLanesBig, unpackLanes } from '@lanewise/numerics';
import {
  bytesToValue,
  type Fields,
  type GuestBytes,
  type OperandParser,
  tabulate,
  type Value,
} from '@lanewise/toolkit/isa';
import { type I32, i8x16, i16x8, i32, i32x4, i64, i64x2, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { CskyCpu } from '../../cpu.ts';
import { VECTOR_BYTES } from '../../state.ts';
import {
  general,
  immediate,
  literal,
  literalAddress,
  type Slot,
  type Source,
  vector,
} from '../../syntax/operands.ts';
import { VECTOR_NAMES } from '../../syntax/registers.ts';
import type { CskyTranslator } from '../../translator.ts';
import { type CskyForm, define, listing, type Syntax, syntax } from '../define.ts';
import { vectorRun } from '../operation-forms.ts';
import { SIZE_BITS } from './family.ts';
import { type Bus, offsetRange, perform, requireAligned, type Transfer, transfers } from './transfers.ts';

const VZ = vector('z', '3:0');
const RX = general('x', '20:16');
const RR = general('r', '25:21');
const LANE_NUMBERS = 0x0f0e0d0c_0b0a0908_07060504_03020100n;

function busOf(cpu: CskyCpu): Bus {
  return {
    bytes(address, size, access) {
      const at = cpu.locate(address, size, access);
      return cpu.memory.linear.subarray(at, at + size);
    },
  };
}

/** The end of a list of `count` registers from Z. */
function lastOfList(count: number): Slot {
  return {
    placeholder: `vrz+${count - 1}`,
    placements: [],
    parse(parser) {
      const at = parser.skipBlanks();
      const last = VECTOR_NAMES.parse(parser);
      if (last === undefined) return false;
      const given = last - parser.fields.z + 1;
      return given === count || parser.reject('a list has 1 to 4 registers, in rising order', at);
    },
    print: ({ z }) => `vr${z + count - 1}`,
  };
}

function syntaxOf({ mnemonic, addressing, hasList, registers }: Transfer, amount: Source): Syntax {
  const data = hasList ? syntax`${vectorRun('z', '3:0', registers)}-${lastOfList(registers)}` : [VZ];
  if (addressing === 'offset') return [`${mnemonic} `, ...data, ...syntax`, (${RX}{, ${amount}})`];
  const hasRegister = addressing === 'stride' || addressing === 'counted';
  return [`${mnemonic} `, ...data, ...(hasRegister ? syntax`, (${RX}), ${amount}` : syntax`, (${RX})`)];
}

function transferForm(transfer: Transfer): CskyForm {
  const { addressing, access, registers, bytes, summary } = transfer;
  const amount = addressing === 'offset' ? immediate('n', '25:21,9:8', offsetRange(transfer)) : RR;
  const hasAmount = addressing !== 'plain' && addressing !== 'advance';
  return define(syntaxOf(transfer, amount), transfer.word, {
    summary,
    feature: 'vdsp2',
    run(cpu, fields) {
      const { z, x } = fields;
      const given = hasAmount ? amount.get(cpu, fields) : 0;
      const loaded = perform(transfer, busOf(cpu), cpu.r[x], given, cpu.vector(z, registers));
      if (access === 'read') cpu.setVector(z, registers, loaded);
      if (addressing === 'advance') cpu.r[x] += registers * bytes;
      if (addressing === 'stride') cpu.r[x] += registers * given;
    },
    translate: (t, fields) =>
      translate(transfer, t, fields, hasAmount ? amount.fetch(t, fields) : i32.const(0)),
  });
}

function translate(transfer: Transfer, t: CskyTranslator, { z, x }: Fields, amount: I32): void {
  const { addressing, access, registers, bytes, laneBytes, hasList } = transfer;
  const start = addressing === 'offset' ? i32.add(t.r(x), amount) : t.r(x);
  const isStrided = addressing === 'stride' && hasList;
  if (laneBytes > 1) t.bailIf(i32.and(isStrided ? i32.or(start, amount) : start, laneBytes - 1));
  const places = isStrided
    ? tabulate(registers, (k) => t.bytesAt(i32.add(start, i32.mul(amount, k)), bytes, access))
    : [t.bytesAt(start, registers * bytes, access)];

  for (let k = 0; k < registers; k++) {
    const [place, at] = isStrided ? [places[k], 0] : [places[0], k * VECTOR_BYTES];
    if (addressing === 'counted') {
      // All 16 bytes have passed the check, so those beyond the count can be read, and written back.
      const lastByte = i32.and(i32.sub(i32.mul(amount, laneBytes), 1), VECTOR_BYTES - 1);
      const moved = i8x16.leS(v128.const(LANE_NUMBERS), i8x16.splat(lastByte));
      if (access === 'read') t.setVr(z, v128.and(place.load(v128.load), moved));
      else place.store(v128.store, v128.bitselect(t.vr(z), place.load(v128.load), moved));
    } else if (access === 'read') t.setVr(z + k, loadBytes(place, at, bytes));
    else storeBytes(place, at, bytes, t.vr(z + k));
  }
  if (addressing === 'advance') t.setR(x, i32.add(t.r(x), registers * bytes));
  if (addressing === 'stride') t.setR(x, i32.add(t.r(x), i32.mul(amount, registers)));
}

/** Loads 16 bytes or fewer in pieces whose sizes are powers of two, largest first. */
function loadBytes(place: GuestBytes, at: number, size: number): V128 {
  if (size === VECTOR_BYTES) return place.load(v128.load, at);
  let value = size & 8 ? place.load(v128.load64Zero) : v128.const(0n);
  if (size & 4) value = i32x4.replace(value, (size & 8) / 4, place.load(i32.load, size & 8));
  if (size & 2) value = i16x8.replace(value, (size & 12) / 2, place.load(i32.load16U, size & 12));
  if (size & 1) value = i8x16.replace(value, size & 14, place.load(i32.load8U, size & 14));
  return value;
}

function storeBytes(place: GuestBytes, at: number, size: number, value: V128): void {
  if (size === VECTOR_BYTES) place.store(v128.store, value, at);
  if (size & 8) place.store(i64.store, i64x2.extract(value, 0));
  if (size & 4) place.store(i32.store, i32x4.extract(value, (size & 8) / 4), size & 8);
  if (size & 2) place.store(i32.store16, i16x8.extractU(value, (size & 12) / 2), size & 12);
  if (size & 1) place.store(i32.store8, i8x16.extractU(value, size & 14), size & 14);
}

function gather(size: number): CskyForm {
  const laneBytes = 1 << size;
  const [type, count] = [{ bits: 8 * laneBytes, signed: false }, VECTOR_BYTES / laneBytes];
  const [extract, replace, load] = (
    [
      [i8x16.extractU, i8x16.replace, i32.load8U],
      [i16x8.extractU, i16x8.replace, i32.load16U],
      [i32x4.extract, i32x4.replace, i32.load],
    ] as const
  )[size];
  return define(
    syntax`${`vlde.${type.bits}`} ${VZ}, (${RX}, ${vector('y', '24:21')})`,
    0xf800_2100 + (size << 4),
    {
      summary: 'Load each lane from X plus the same lane of Y',
      feature: 'vdsp2',
      run(cpu, { z, x, y }) {
        const lanes = unpackLanes(cpu.vector(y, 1), type, count).map((offset) => {
          requireAligned('address', cpu.r[x] + offset, laneBytes);
          return bytesToValue(busOf(cpu).bytes(cpu.r[x] + offset, laneBytes, 'read'));
        });
        cpu.setVector(z, 1, packLanesBig(lanes, type));
      },
      translate(t, { z, x, y }) {
        const result = t.let(t.vr(y));
        for (let k = 0; k < count; k++) {
          const address = t.let(i32.add(t.r(x), extract(t.vr(y), k)));
          if (laneBytes > 1) t.bailIf(i32.and(address, laneBytes - 1));
          t.set(result, replace(result, k, t.bytesAt(address, laneBytes, 'read').load(load)));
        }
        t.setVr(z, result);
      },
    },
  );
}

/** Hex words joined by `_`, with lane 0 last, or for one word any expression. */
function pooledWords(parser: OperandParser, count: number): Value | undefined {
  const at = parser.skipBlanks();
  const words = parser.match(/0x[\da-f]{1,8}(?:_(?:0x)?[\da-f]{1,8})+(?!\w)/iy)?.[0].split('_');
  const lanes = words?.map((word) => Number.parseInt(word, 16)).reverse();
  const value = lanes
    ? { value: packLanesBig(lanes, { bits: 32, signed: false }), isAddress: false, isKnown: true }
    : parser.immediate();
  if (!value) return undefined;
  const bits = 32 * count;
  const fits = [BigInt.asUintN, BigInt.asIntN].some((wrap) => wrap(bits, value.value) === value.value);
  if (!fits) parser.reject(`the constant must fit in ${bits} bits`, at);
  return parser.statement.literal(value, count === 3 ? VECTOR_BYTES : 4 * count);
}

function literalLoad(count: number): CskyForm {
  const source = literal('25:16,9:8', (parser) => pooledWords(parser, count));
  const size = 4 * count;
  return define(listing(`vlrw.32.${count}`, VZ, source), 0xf800_3420 + ((count - 1) << 6), {
    summary: 'Load words from the literal pool, and clear the other lanes',
    feature: 'vdsp2',
    run: (cpu, fields) =>
      cpu.setVector(
        fields.z,
        1,
        bytesToValue(busOf(cpu).bytes(literalAddress(cpu.pc, fields), size, 'read')),
      ),
    translate: (t, fields) =>
      t.setVr(fields.z, loadBytes(t.bytesAt(i32.const(literalAddress(t.pc, fields)), size, 'read'), 0, size)),
  });
}

function swap(bits: number): CskyForm {
  return define(listing(`vswp.${bits}`, VZ, vector('x', '19:16')), 0xf800_0f00 + SIZE_BITS[bits], {
    summary: 'Exchange two registers',
    feature: 'vdsp2',
    run(cpu, { z, x }) {
      const old = cpu.vector(z, 1);
      cpu.setVector(z, 1, cpu.vector(x, 1));
      cpu.setVector(x, 1, old);
    },
    translate(t, { z, x }) {
      t.setVr(z, t.vr(x));
      t.setVr(x, t.vr(z));
    },
  });
}

export function transferForms(): CskyForm[] {
  return [
    ...transfers().map(transferForm),
    ...[0, 1, 2].map(gather),
    ...[1, 2, 3, 4].map(literalLoad),
    ...[8, 16, 32, 64].map(swap),
  ];
}
