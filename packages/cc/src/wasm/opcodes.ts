import type { ValueType } from '@lanewise/toolkit/internal';

/** An opcode with a prefix byte is `prefix + number`, with these as the prefixes. */
export const MISC = 0xfc_000;
export const SIMD = 0xfd_000;
export const PREFIX_SHIFT = 12;

/** The instructions that the rewriter looks for or writes. */
export const OP = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  memorySize: 0x3f,
  memoryGrow: 0x40,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32Eq: 0x46,
  i32LtU: 0x49,
  i32GtU: 0x4b,
  i32GeU: 0x4f,
  i64LtS: 0x53,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i64Sub: 0x7d,
  memoryCopy: MISC + 10,
  memoryFill: MISC + 11,
  v128Const: SIMD + 0x0c,
  i8x16NarrowU: SIMD + 0x66,
  i16x8NarrowU: SIMD + 0x86,
  i16x8MinU: SIMD + 0x97,
  i32x4MinU: SIMD + 0xb7,
} as const;

export const LOADS: Record<ValueType, number> = { i32: 0x28, i64: 0x29, f32: 0x2a, f64: 0x2b, v128: SIMD };
export const STORES: Record<ValueType, number> = {
  i32: 0x36,
  i64: 0x37,
  f32: 0x38,
  f64: 0x39,
  v128: SIMD + 0x0b,
};

/** What an instruction with a fixed type does to the operand stack, and what follows its opcode. */
export interface Shape {
  readonly pops: number;
  readonly result?: ValueType;
  /** Its first operand is an address, and an alignment and an offset follow the opcode. */
  readonly accessesMemory?: boolean;
  /** The operand above the address. */
  readonly stored?: ValueType;
  /** Bytes after the opcode and any offset: a lane, a constant or a memory's index. */
  readonly trailingBytes?: number;
}

type Opcodes = readonly (number | readonly [first: number, last: number])[];

const unary = (result: ValueType): Shape => ({ pops: 1, result });
const binary = (result: ValueType): Shape => ({ pops: 2, result });
const load = (result: ValueType): Shape => ({ pops: 1, result, accessesMemory: true });
const store = (stored: ValueType): Shape => ({ pops: 2, stored, accessesMemory: true });
const constant = (result: ValueType, trailingBytes = 0): Shape => ({ pops: 0, result, trailingBytes });
const withLane = (shape: Shape): Shape => ({ ...shape, trailingBytes: 1 });

// biome-ignore format: one row for each group in the specification's index of instructions
const SCALAR_SHAPES: readonly (readonly [Shape, Opcodes])[] = [
  [{ pops: 0 }, [0x01]], // nop
  [{ pops: 1 }, [OP.drop, OP.localSet, OP.globalSet]],
  [load('i32'), [0x28, [0x2c, 0x2f]]],
  [load('i64'), [0x29, [0x30, 0x35]]],
  [load('f32'), [0x2a]],
  [load('f64'), [0x2b]],
  [store('i32'), [0x36, 0x3a, 0x3b]],
  [store('i64'), [0x37, [0x3c, 0x3e]]],
  [store('f32'), [0x38]],
  [store('f64'), [0x39]],
  [constant('i32', 1), [OP.memorySize]],
  [{ ...unary('i32'), trailingBytes: 1 }, [OP.memoryGrow]],
  [constant('i32'), [OP.i32Const]],
  [constant('i64'), [OP.i64Const]],
  [constant('f32', 4), [OP.f32Const]],
  [constant('f64', 8), [OP.f64Const]],
  [unary('i32'), [0x45, 0x50]], // eqz
  [binary('i32'), [[0x46, 0x4f], [0x51, 0x66]]], // comparisons
  [unary('i32'), [[0x67, 0x69]]], // arithmetic, by type
  [binary('i32'), [[0x6a, 0x78]]],
  [unary('i64'), [[0x79, 0x7b]]],
  [binary('i64'), [[0x7c, 0x8a]]],
  [unary('f32'), [[0x8b, 0x91]]],
  [binary('f32'), [[0x92, 0x98]]],
  [unary('f64'), [[0x99, 0x9f]]],
  [binary('f64'), [[0xa0, 0xa6]]],
  [unary('i32'), [[0xa7, 0xab], 0xbc, 0xc0, 0xc1, [MISC, MISC + 3]]], // conversions, by result
  [unary('i64'), [[0xac, 0xb1], 0xbd, [0xc2, 0xc4], [MISC + 4, MISC + 7]]],
  [unary('f32'), [[0xb2, 0xb6], 0xbe]],
  [unary('f64'), [[0xb7, 0xbb], 0xbf]],
  [{ pops: 3, trailingBytes: 2 }, [OP.memoryCopy]],
  [{ pops: 3, trailingBytes: 1 }, [OP.memoryFill]],
];

// biome-ignore format: as above; later rows override the first
const SIMD_SHAPES: readonly (readonly [Shape, Opcodes])[] = [
  [binary('v128'), [[0x0e, 0xf7]]],
  [load('v128'), [[0x00, 0x0a], 0x5c, 0x5d]],
  [store('v128'), [0x0b]],
  [constant('v128', 16), [0x0c]],
  [{ ...binary('v128'), trailingBytes: 16 }, [0x0d]], // shuffle
  [withLane(unary('i32')), [0x15, 0x16, 0x18, 0x19, 0x1b]], // extract_lane
  [withLane(unary('i64')), [0x1d]],
  [withLane(unary('f32')), [0x1f]],
  [withLane(unary('f64')), [0x21]],
  [withLane(binary('v128')), [0x17, 0x1a, 0x1c, 0x1e, 0x20, 0x22]], // replace_lane
  [withLane({ ...store('v128'), result: 'v128' }), [[0x54, 0x57]]], // load_lane
  [withLane(store('v128')), [[0x58, 0x5b]]], // store_lane
  [{ pops: 3, result: 'v128' }, [0x52]], // bitselect
  [unary('i32'), [0x53, 0x63, 0x64, 0x83, 0x84, 0xa3, 0xa4, 0xc3, 0xc4]], // any_true, all_true, bitmask
  [unary('v128'), [[0x0f, 0x14], 0x4d, 0x62]], // splat, not, popcnt
  [unary('v128'), [0x60, 0x61, 0x80, 0x81, 0xa0, 0xa1, 0xc0, 0xc1]], // integer abs and neg
  [unary('v128'), [0xe0, 0xe1, 0xe3, 0xec, 0xed, 0xef]], // float abs, neg and sqrt
  [unary('v128'), [[0x67, 0x6a], 0x74, 0x75, 0x7a, 0x94]], // ceil, floor, trunc, nearest
  [unary('v128'), [[0x7c, 0x7f], [0x87, 0x8a], [0xa7, 0xaa], [0xc7, 0xca]]], // extadd_pairwise, extend
  [unary('v128'), [0x5e, 0x5f, [0xf8, 0xff]]], // conversions
];

let shapes: Map<number, Shape> | undefined;

export function shapeOf(opcode: number): Shape | undefined {
  shapes ??= new Map([...expand(SCALAR_SHAPES, 0), ...expand(SIMD_SHAPES, SIMD)]);
  return shapes.get(opcode);
}

function* expand(rows: typeof SCALAR_SHAPES, prefix: number): Generator<[number, Shape]> {
  for (const [shape, opcodes] of rows) {
    for (const entry of opcodes) {
      const [first, last] = typeof entry === 'number' ? [entry, entry] : entry;
      for (let opcode = first; opcode <= last; opcode++) yield [prefix + opcode, shape];
    }
  }
}

export function isCall(opcode: number): boolean {
  return opcode === OP.call || opcode === OP.callIndirect;
}

/** Whether control never goes on to the next instruction. */
export function endsFlow(opcode: number): boolean {
  return opcode === OP.br || opcode === OP.brTable || opcode === OP.return || opcode === OP.unreachable;
}
