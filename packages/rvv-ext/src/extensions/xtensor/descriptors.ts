// Builders of descriptor and control words, which refuse what does not fit.

import { wrapUnsigned } from '@lanewise/numerics';
import { hex, LanewiseError, tabulate } from '@lanewise/toolkit/isa';
import {
  formatShape,
  LANE_BYTES,
  LANES,
  localExtent,
  localStrides,
  type Shape,
  type Strides,
  weightBlock,
} from './geometry.ts';
import { isIntegerName, TYPE_CODES, type TypeName, typeNamed } from './types.ts';
import {
  CONSTANT,
  DMA_INDEX,
  GLOBAL_TENSOR,
  INSERT,
  LAYOUTS,
  type Layout,
  LOCAL_TENSOR,
  MESSAGE,
  PAD,
  PAD_MODES,
  type PadMode,
  QUANTISATION,
  ROUNDINGS,
  SATURATION,
  SHAPE,
  STENCIL,
  STRIDE_PAIR,
  type WordFormat,
} from './words.ts';

function requireInteger(what: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new LanewiseError(`${what} must be a whole number in ${min}..${max}, not ${value}`);
}

function signedField(what: string, value: number, bits: number): number {
  return wrapUnsigned(requireInteger(what, value, -(2 ** (bits - 1)), 2 ** (bits - 1) - 1), bits);
}

function codeOf(what: string, name: string, names: readonly string[]): number {
  if (names.includes(name)) return names.indexOf(name);
  throw new LanewiseError(`the ${what} must be one of ${names.join(', ')}, not '${name}'`);
}

function typeCode(type: TypeName): number {
  codeOf('type', type, Object.keys(TYPE_CODES));
  return TYPE_CODES[type];
}

/** A field that is left out is zero. */
function pack<Name extends string>(
  format: WordFormat<Name>,
  fields: Partial<Record<NoInfer<Name>, number | boolean>>,
): bigint {
  let word = 0n;
  for (const name in fields) {
    codeOf('field', name, Object.keys(format));
    const [top, bottom] = format[name as Name];
    const value = requireInteger(name, Number(fields[name as Name] ?? 0), 0, 2 ** (top - bottom + 1) - 1);
    word |= BigInt(value) << BigInt(bottom);
  }
  return word;
}

/** The bits of a number in an element type. A float is rounded to nearest. */
export function elementBits(type: TypeName, value: number): number {
  typeCode(type);
  const { bits, signed, format } = typeNamed(type);
  if (format && !isIntegerName(type)) return format.fromNumber(value);
  const what = `a value of type ${type}`;
  return signed ? signedField(what, value, bits) : requireInteger(what, value, 0, 2 ** bits - 1);
}

export interface TensorDescription {
  readonly type: TypeName;
  readonly shape: Shape;
  /** For a local tensor, lane × 0x20000 + offset; see `localAddress`. */
  readonly address: number;
  /** `aligned` unless given, or `free` if there are `strides`. In main memory, all but `free` are dense. */
  readonly layout?: Layout;
  /** In elements. */
  readonly strides?: Strides;
}

/** The operands of `cfgtr` or `cfggt`, and of its `.shape`, `.hwstride` and `.ncstride` forms. */
export type Descriptor = readonly [config: bigint, shape: bigint, hwStride: bigint, ncStride: bigint];

function layoutOf({ layout, strides }: TensorDescription): Layout {
  const chosen = layout ?? (strides ? 'free' : 'aligned');
  codeOf('layout', chosen, LAYOUTS);
  if ((chosen === 'free') === !!strides) return chosen;
  throw new LanewiseError(
    strides ? `the ${chosen} layout takes no strides` : 'the free layout needs strides',
  );
}

function descriptor(
  format: typeof LOCAL_TENSOR | typeof GLOBAL_TENSOR,
  tensor: TensorDescription,
): Descriptor {
  const { type, shape, address, strides = [0, 0, 0, 0] } = tensor;
  if (shape?.length !== 4 || strides.length !== 4) {
    throw new LanewiseError('a shape, and any strides, must be four numbers: N, C, H and W');
  }
  const [n, c, h, w] = shape.map((size, axis) =>
    requireInteger(`dimension ${'NCHW'[axis]}`, size, 1, 0xffff),
  );
  for (const [axis, stride] of strides.entries())
    requireInteger(`the ${'NCHW'[axis]} stride`, stride, 0, 2 ** 32 - 1);
  requireInteger('the address', address, 0, 2 ** (format.address[0] + 1) - 1);
  return [
    pack(format, { type: typeCode(type), layout: LAYOUTS.indexOf(layoutOf(tensor)), address }),
    pack(SHAPE, { n, c, h, w }),
    pack(STRIDE_PAIR, { outer: strides[2], inner: strides[3] }),
    pack(STRIDE_PAIR, { outer: strides[0], inner: strides[1] }),
  ];
}

export function localAddress(lane: number, offset: number): number {
  requireInteger('the lane', lane, 0, LANES - 1);
  return lane * LANE_BYTES + requireInteger('the offset', offset, 0, LANE_BYTES - 1);
}

/** The bytes that a local tensor takes in its fullest lane, from its offset. */
export function laneBytes(tensor: TensorDescription): number {
  descriptor(LOCAL_TENSOR, tensor);
  const { bits } = typeNamed(tensor.type);
  const lane = Math.floor(tensor.address / LANE_BYTES);
  const layout = layoutOf(tensor);
  const strides =
    layout === 'free' ? (tensor.strides as Strides) : localStrides(layout, tensor.shape, bits, lane);
  return localExtent(tensor.shape, strides, bits, lane);
}

/**
 * The words of a TR. Throws if the tensor does not fit in local memory.
 * @example localTensor({ type: 'int8', shape: [1, 64, 28, 28], address: localAddress(0, 0x1000) });
 */
export function localTensor(tensor: TensorDescription): Descriptor {
  const { type, shape, address } = tensor;
  const bytes = laneBytes(tensor);
  if (address >= LANES * LANE_BYTES || (address % LANE_BYTES) + bytes > LANE_BYTES) {
    throw new LanewiseError(
      `${type} ${formatShape(shape)} takes ${bytes} bytes of a lane, which do not fit at local address ${hex(address)}`,
    );
  }
  return descriptor(LOCAL_TENSOR, tensor);
}

/** The words of a GT. */
export function globalTensor(tensor: TensorDescription): Descriptor {
  return descriptor(GLOBAL_TENSOR, tensor);
}

/** For `cfgcr`. */
export function constantWord(type: TypeName, value: number): bigint {
  return pack(CONSTANT, { type: typeCode(type), value: elementBits(type, value) });
}

/** value·multiplier·2^shift, so a negative shift goes right. */
export interface IntegerScale {
  readonly multiplier: number;
  readonly shift: number;
  readonly zeroPoint?: number;
}

function scaleFields({ multiplier, shift, zeroPoint = 0 }: IntegerScale): Required<IntegerScale> {
  return {
    multiplier: signedField('the multiplier', multiplier, 32),
    shift: signedField('the shift', shift, 8),
    zeroPoint: signedField('the zero point', zeroPoint, 16),
  };
}

/** For `cfgcr`: an integer scale for `rq1`, `dq1` and `cfg.quant`, or a float `factor` for `rq0` and `dq0`. */
export function scaleWord(
  scale: IntegerScale | { readonly factor: number; readonly zeroPoint?: number },
): bigint {
  const integers =
    'factor' in scale ? { ...scale, multiplier: elementBits('f32', scale.factor) | 0, shift: 0 } : scale;
  return pack(CONSTANT, { type: TYPE_CODES.int32 }) | pack(QUANTISATION, scaleFields(integers));
}

/** The elements of an int32 table (1, C, 1, 2), with one scale for each channel. */
export function scaleTable(scales: readonly IntegerScale[]): Int32Array {
  return Int32Array.from(
    scales
      .map(scaleFields)
      .flatMap(({ multiplier, shift, zeroPoint }) => [multiplier, (zeroPoint << 16) | shift]),
  );
}

/** For `cfg.satu`. */
export function saturationWord(fields: {
  readonly saturate?: boolean;
  readonly symmetric?: boolean;
}): bigint {
  return pack(SATURATION, fields);
}

/** For `cfg.round_mode`. */
export function roundingWord(rounding: (typeof ROUNDINGS)[number]): bigint {
  return BigInt(codeOf('rounding', rounding, ROUNDINGS));
}

type Numbers<Format> = { readonly [Name in keyof Format]?: number };

/** An element's bits may be given as a negative integer. A float's come from `elementBits`. */
function valueField(value = 0): number {
  return requireInteger('the value', value, -(2 ** 31), 2 ** 32 - 1) >>> 0;
}

/** For `cfg.pad`. */
export function padWord(fields: Numbers<Omit<typeof PAD, 'mode'>> & { readonly mode?: PadMode }): bigint {
  const mode = codeOf('pad mode', fields.mode ?? 'constant', PAD_MODES);
  return pack(PAD, { ...fields, mode, value: valueField(fields.value) });
}

/** For `cfg.insrt`. A dilation of d is a kernel gap of d − 1. */
export function insertWord(fields: Numbers<typeof INSERT>): bigint {
  return pack(INSERT, { ...fields, value: valueField(fields.value) });
}

export interface Stencil {
  readonly kernel: readonly [height: number, width: number];
  /** 1 and 1 unless given. */
  readonly step?: readonly [rows: number, columns: number];
  readonly rotate?: boolean;
  readonly relu?: boolean;
}

/** For `cfg.stencil`. */
export function stencilWord({ kernel, step = [1, 1], rotate, relu }: Stencil): bigint {
  const [kernelHeight, kernelWidth] = [0, 1].map((i) =>
    requireInteger('a kernel size', kernel?.[i], 1, 0xffff),
  );
  const [rowStep, columnStep] = [0, 1].map((i) => requireInteger('a step', step[i], 1, 0xff));
  return pack(STENCIL, { kernelHeight, kernelWidth, rowStep, columnStep, rotate, relu });
}

/** For `cfg.dmaidx`. */
export function dmaIndexWord(fields: Numbers<typeof DMA_INDEX>): bigint {
  return pack(DMA_INDEX, { ...fields, defaultValue: valueField(fields.defaultValue) });
}

/** `count` is the number of harts that will wait, for `msgsend`, or of sends to wait for, for `msgwait`. */
export function messageWord(id: number, count = 1): bigint {
  return pack(MESSAGE, { id, count });
}

/**
 * Assembly that gives a register its descriptor, through the x register `scratch`.
 * @example configure('ta8', { type: 'int8', shape: [1, 3, 8, 8], address: 0 });
 */
export function configure(register: string, tensor: TensorDescription, scratch = 't0'): string {
  if (!/^(ta([89]|[12]\d|3[01])|ga[0-7])$/.test(register)) {
    throw new LanewiseError(`the register must be one of ta8 to ta31 or ga0 to ga7, not '${register}'`);
  }
  const [mnemonic, words] = register.startsWith('ta')
    ? ['cfgtr', localTensor(tensor)]
    : ['cfggt', globalTensor(tensor)];
  const endings = tensor.strides ? ['', '.shape', '.hwstride', '.ncstride'] : ['', '.shape'];
  return endings
    .map((ending, i) => `li ${scratch}, ${hex(words[i])}\nsg.${mnemonic}${ending} ${register}, ${scratch}\n`)
    .join('');
}

/**
 * Puts a convolution's weights, which are dense by (OC, IC, KH, KW), in the order that `conv` reads them.
 * Load the elements into a compact tensor of the shape that comes with them. There is one for each weight,
 * even of 4 bits.
 */
export function convolutionWeights(
  type: TypeName,
  weights: ArrayLike<number>,
  [outputs, inputs, height, width]: Shape,
): { shape: Shape; elements: number[] } {
  typeCode(type);
  const taps = height * width;
  if (weights.length !== outputs * inputs * taps) {
    throw new LanewiseError(
      `there are ${weights.length} weights for the shape ${formatShape([outputs, inputs, height, width])}`,
    );
  }
  const block = weightBlock(typeNamed(type).bits);
  const rows = Math.ceil(inputs / block) * taps;
  const elements = tabulate(outputs * rows * block, (index) => {
    const row = Math.floor(index / block);
    const ic = Math.floor((row % rows) / taps) * block + (index % block);
    return ic < inputs ? weights[(Math.floor(row / rows) * inputs + ic) * taps + (row % taps)] : 0;
  });
  return { shape: [1, outputs, rows, block], elements };
}
