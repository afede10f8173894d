// Copying single lanes, between vectors and to and from general registers.

import { type I32, i64 } from '@lanewise/toolkit/wasm';
import { type ArmForm, alias, type Details, illegalWhenStreaming, instruction } from '../define.ts';
import { ELEMENT_LETTERS, type ElementBits, keepLanes, type Shape, scalarShapes } from '../shapes.ts';
import { VECTORS } from './lane-forms.ts';
import { readLane, replaceLanes, writeLanes } from './lanes.ts';
import { Segment } from './segment.ts';
import { broadcast, shuffle } from './shuffles.ts';

const ELEMENT_SIZES: readonly ElementBits[] = [8, 16, 32, 64];

/** `imm5`. Its lowest set bit gives the element size, and `index` makes the bits above it. */
function imm5(bits: ElementBits, index: (width: number) => string): string {
  const zeros = Math.log2(bits / 8);
  return `${index(4 - zeros)} 1${'0'.repeat(zeros)}`;
}

const INDEXED = (width: number): string => `index[${width - 1}:0]`;
const IGNORED = (width: number): string => '.'.repeat(width);
const LANE_ZERO = (width: number): string => '0'.repeat(width);

function lane(field: string, bits: ElementBits, index = '<index>'): string {
  return `<V${field}>.${ELEMENT_LETTERS[bits]}[${index}]`;
}

function general(field: string, bits: number): string {
  return bits === 64 ? `<X${field}>` : `<W${field}>`;
}

/** An instruction that is printed as `mov`. */
function spelledMov(mnemonic: string, operands: string, pattern: string, details: Details): ArmForm[] {
  return [instruction(`${mnemonic} ${operands}`, pattern, details), alias(`mov ${operands}`, pattern)];
}

function duplicateElement(shape: Shape): ArmForm[] {
  const { bits } = shape;
  const operands = `${shape.register('d')}, ${lane('n', bits)}`;
  const pattern = `${shape.top(0)} 1110 000 ${imm5(bits, INDEXED)} 0 0000 1 nnnnn ddddd`;
  const details: Details = {
    summary: `Duplicate a vector element to a ${shape.isScalar ? 'scalar' : 'vector'}`,
    illegalIn: illegalWhenStreaming,
    run: (cpu, { d, n, index }) => writeLanes(cpu, d, shape, () => readLane(cpu, n, bits, index)),
    translate: (t, { d, n, index }) => t.setV(d, keepLanes(broadcast(bits, t.v(n), index), shape)),
  };
  if (shape.isScalar) return spelledMov('dup', operands, pattern, details);
  return [instruction(`dup ${operands}`, pattern, details)];
}

function duplicateGeneral(shape: Shape): ArmForm {
  const { bits } = shape;
  return instruction(
    `dup ${shape.register('d')}, ${general('n', bits)}`,
    `${shape.top(0)} 1110 000 ${imm5(bits, IGNORED)} 0 0001 1 nnnnn ddddd`,
    {
      summary: 'Duplicate a general register to a vector',
      illegalIn: illegalWhenStreaming,
      run: (cpu, { d, n }) => writeLanes(cpu, d, shape, () => cpu.x(n)),
      translate: (t, { d, n }) =>
        t.setV(d, keepLanes(new Segment(t, bits, false).splat(t.r(n, bits)), shape)),
    },
  );
}

function insertGeneral(bits: ElementBits): ArmForm[] {
  const pattern = `0100 1110 000 ${imm5(bits, INDEXED)} 0 0011 1 nnnnn ddddd`;
  return spelledMov('ins', `${lane('d', bits)}, ${general('n', bits)}`, pattern, {
    summary: 'Insert a general register into a vector element',
    illegalIn: illegalWhenStreaming,
    run: (cpu, { d, n, index }) => replaceLanes(cpu, d, { bits, count: 1 }, index, () => cpu.x(n)),
    translate: (t, { d, n, index }) =>
      t.setV(d, new Segment(t, bits, false).replace(t.v(d), index, t.r(n, bits))),
  });
}

function insertElement(bits: ElementBits): ArmForm[] {
  const ignored = Math.log2(bits / 8);
  const imm4 = `index2[${3 - ignored}:0] .*${ignored}`;
  const pattern = `0110 1110 000 ${imm5(bits, INDEXED)} 0 ${imm4} 1 nnnnn ddddd`;
  return spelledMov('ins', `${lane('d', bits)}, ${lane('n', bits, '<index2>')}`, pattern, {
    summary: 'Insert a vector element into another',
    illegalIn: illegalWhenStreaming,
    run: (cpu, { d, n, index, index2 }) =>
      replaceLanes(cpu, d, { bits, count: 1 }, index, () => readLane(cpu, n, bits, index2)),
    translate(t, { d, n, index, index2 }) {
      const v = new Segment(t, bits, false);
      if (bits < 32) t.setV(d, v.replace(t.v(d), index, v.extract(t.v(n), index2)));
      else
        t.setV(
          d,
          shuffle(bits, t.v(d), t.v(n), (i, count) => (i === index ? count + index2 : i)),
        );
    },
  });
}

function moveToGeneral(mnemonic: 'smov' | 'umov', bits: ElementBits, toBits: 32 | 64): ArmForm[] {
  const signed = mnemonic === 'smov';
  const operands = (index?: string): string => `${general('d', toBits)}, ${lane('n', bits, index)}`;
  const pattern = (index: typeof INDEXED): string =>
    `0 ${Number(toBits === 64)} 00 1110 000 ${imm5(bits, index)} 0 ${signed ? '0101' : '0111'} 1 nnnnn ddddd`;
  const details: Details = {
    summary: `${signed ? 'Signed' : 'Unsigned'} move of a vector element to a general register`,
    run: (cpu, { d, n, index = 0 }) => cpu.setX(d, readLane(cpu, n, bits, index, signed), toBits),
    translate(t, { d, n, index = 0 }) {
      const value = new Segment(t, bits, signed).extract(t.v(n), index);
      t.setX(d, signed && toBits === 64 ? i64.extendS(value as I32) : value);
    },
  };
  return [
    instruction(`${mnemonic} ${operands()}`, pattern(INDEXED), {
      ...details,
      illegalIn: illegalWhenStreaming,
    }),
    // Streaming mode allows lane 0.
    instruction(`${mnemonic} ${operands('0')}`, pattern(LANE_ZERO), { ...details, overrides: true }),
    ...(bits === toBits ? [alias(`mov ${operands()}`, pattern(INDEXED))] : []),
  ];
}

export function copyInstructions(): ArmForm[] {
  return [
    [...VECTORS, ...scalarShapes(...ELEMENT_SIZES)].flatMap(duplicateElement),
    VECTORS.map(duplicateGeneral),
    ELEMENT_SIZES.flatMap(insertGeneral),
    ELEMENT_SIZES.flatMap(insertElement),
    ([8, 16] as const).flatMap((bits) => moveToGeneral('smov', bits, 32)),
    ([8, 16, 32] as const).flatMap((bits) => moveToGeneral('smov', bits, 64)),
    ELEMENT_SIZES.flatMap((bits) => moveToGeneral('umov', bits, bits === 64 ? 64 : 32)),
  ].flat();
}
