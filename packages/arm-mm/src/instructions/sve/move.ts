// Broadcasts, copies, selects and index vectors.

import { u8 } from '@lanewise/numerics';
import type { Fields } from '@lanewise/toolkit/isa';
import { type I64, i64, v128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { type ArmTranslator, truncate } from '../../translator.ts';
import { type ArmForm, alias, type Details, INPUT_ONLY } from '../define.ts';
import { expandImmediate, FLOAT_IMMEDIATE, FLOAT_ZERO } from '../float/immediates.ts';
import { Segment } from '../simd/segment.ts';
import { indices, SEGMENT_BYTES } from '../simd/shuffles.ts';
import { DOUBLEWORD, ELEMENTS, type Element, nonStreaming, sve, WORD } from './define.ts';
import { segmentsOf } from './fast-predicates.ts';
import { laneWise, MERGING } from './lane-wise.ts';
import { generalBank, merging, scalar, shiftableImmediate, vectors } from './operands.ts';
import { formatOf, MOVE, type Operation } from './operations.ts';
import { constant, GENERAL, IMMEDIATE, SCALAR, ZD, ZERO, ZM, ZN } from './sources.ts';
import { makeLanes, writeZ } from './vectors.ts';

/** An instruction with the `mov` or `fmov` that the manual prefers for it. */
function move(name: string, operands: string, pattern: string, details: Details): ArmForm[] {
  const preferred = name.startsWith('f') ? 'fmov' : 'mov';
  return [
    sve(`${name} ${operands}`, pattern, details),
    alias(`${preferred} ${operands}`, pattern, { operands: details.operands }),
  ];
}

/** The index stands above a 1 that marks the element size. */
function indexedPattern(scale: number): string {
  const low = scale < 4 ? `index[${3 - scale}:0] ` : '';
  return `00000101 index[${5 - scale}:${4 - scale}] 1 ${low}1${'0'.repeat(scale)} 001000 nnnnn ddddd`;
}

const FLOAT_CONSTANT = constant(({ imm8 }, element) => formatOf(element).fromNumber(expandImmediate(imm8)));

function copies(element: Element): ArmForm[] {
  const { T, size, bits, bytes } = element;
  const Rn = `<${generalBank(element)}n|SP>`;
  const imm = `${bits === 8 ? 0 : 'h'} +-imm[7:0]`;
  const integers = { imm: shiftableImmediate(element, true) };
  const forms = [
    ...move(
      'dup',
      `<Zd>.${T}, ${Rn}`,
      `00000101 ${size} 100000 001110 nnnnn ddddd`,
      laneWise(MOVE, element, [GENERAL]),
    ),
    alias(`mov <Zd>.${T}, ${scalar(element, 'n')}`, indexedPattern(Math.log2(bytes)), {
      preferred: ({ index }) => index === 0,
    }),
    ...move(
      'dup',
      `${vectors(element, 'dn')}[<index>]`,
      indexedPattern(Math.log2(bytes)),
      laneWise(MOVE, element, [SCALAR]),
    ),
    ...move('dup', `<Zd>.${T}, #<imm>`, `00100101 ${size} 111000 11 ${imm} ddddd`, {
      ...laneWise(MOVE, element, [IMMEDIATE]),
      operands: integers,
    }),
    ...[ZERO, ZD].flatMap((inactive, M) => [
      ...move('cpy', `<Zd>.${T}, <Pg>/${'zm'[M]}, #<imm>`, `00000101 ${size} 01 gggg 0${M} ${imm} ddddd`, {
        ...laneWise(MOVE, element, [IMMEDIATE], { inactive }),
        operands: integers,
      }),
      sve(
        `movprfx <Zd>.${T}, <Pg>/${'zm'[M]}, <Zn>.${T}`,
        `00000100 ${size} 01000${M} 001 ggg nnnnn ddddd`,
        laneWise(MOVE, element, [ZN], { inactive }),
      ),
    ]),
    ...move(
      'cpy',
      `${merging(element)}, ${Rn}`,
      `00000101 ${size} 101000 101 ggg nnnnn ddddd`,
      laneWise(MOVE, element, [GENERAL], MERGING),
    ),
    ...move(
      'cpy',
      `${merging(element)}, ${scalar(element, 'n')}`,
      `00000101 ${size} 100000 100 ggg nnnnn ddddd`,
      laneWise(MOVE, element, [SCALAR], MERGING),
    ),
    sve(`sel <Zd>.${T}, <Pg>, ${vectors(element, 'nm')}`, `00000101 ${size} 1 mmmmm 11 gggg nnnnn ddddd`, {
      ...laneWise(MOVE, element, [ZN], { inactive: ZM }),
      summary: 'Select between vectors',
    }),
    alias(`mov ${merging(element)}, <Zn>.${T}`, `00000101 ${size} 1 d[4:0] 11 gggg nnnnn d[4:0]`),
  ];
  if (bits === 8) return forms;
  const floats = { const: FLOAT_IMMEDIATE };
  const zero = { ...INPUT_ONLY, operands: { zero: FLOAT_ZERO } };
  return [
    ...forms,
    ...move('fdup', `<Zd>.${T}, #<const>`, `00100101 ${size} 111001 110 imm8[7:0] ddddd`, {
      ...laneWise(MOVE, element, [FLOAT_CONSTANT]),
      operands: floats,
    }),
    ...move('fcpy', `${merging(element)}, #<const>`, `00000101 ${size} 01 gggg 110 imm8[7:0] ddddd`, {
      ...laneWise(MOVE, element, [FLOAT_CONSTANT], MERGING),
      operands: floats,
    }),
    alias(`fmov <Zd>.${T}, #<zero>`, `00100101 ${size} 111000 110 00000000 ddddd`, zero),
    alias(`fmov ${merging(element)}, #<zero>`, `00000101 ${size} 01 gggg 010 00000000 ddddd`, zero),
  ];
}

function quadwordCopies(): ArmForm[] {
  return [
    alias('mov <Zd>.q, <Qn>', indexedPattern(4), { preferred: ({ index }) => index === 0 }),
    ...move('dup', '<Zd>.q, <Zn>.q[<index>]', indexedPattern(4), {
      summary: 'Repeat one 128-bit segment',
      run({ z }, { d, n, index }) {
        const segment = new Uint8Array(SEGMENT_BYTES);
        segment.set(z.lanes(n, u8).subarray(index * SEGMENT_BYTES, (index + 1) * SEGMENT_BYTES));
        for (let at = 0; at < z.bytes; at += SEGMENT_BYTES) z.lanes(d, u8).set(segment, at);
      },
      translate(t, { d, n, index }) {
        const value = index < segmentsOf(t).length ? t.z(n, index) : v128.const(0n);
        for (const segment of segmentsOf(t)) t.setZ(d, segment, value);
      },
    }),
  ];
}

/** An operand of `index`, in register `field` or in the immediate `name`. */
function term(
  element: Element,
  isRegister: number,
  field: string,
  name: string,
): {
  syntax: string;
  bits: string;
  read(cpu: ArmCpu, fields: Fields): bigint;
  translate(t: ArmTranslator, fields: Fields): I64;
} {
  return {
    syntax: isRegister ? `<${generalBank(element)}${field}>` : `#<${name}>`,
    bits: isRegister ? field.repeat(5) : `+-${name}[4:0]`,
    read: (cpu, fields) => (isRegister ? cpu.x(fields[field]) : BigInt(fields[name])),
    translate: (t, fields) => (isRegister ? t.x(fields[field]) : i64.const(fields[name])),
  };
}

function indexVectors(element: Element): ArmForm[] {
  const { T, size, bits, bytes } = element;
  return [0, 1].flatMap((stepIsRegister) =>
    [0, 1].map((startIsRegister) => {
      const start = term(element, startIsRegister, 'n', 'start');
      const step = term(element, stepIsRegister, 'm', 'step');
      const pattern = `00000100 ${size} 1 ${step.bits} 0100${stepIsRegister}${startIsRegister} ${start.bits} ddddd`;
      return sve(`index <Zd>.${T}, ${start.syntax}, ${step.syntax}`, pattern, {
        summary: 'Make a vector that counts from a start by a step',
        run(cpu, fields) {
          writeZ(
            cpu,
            fields.d,
            element,
            makeLanes(cpu, element, (e) => start.read(cpu, fields) + BigInt(e) * step.read(cpu, fields)),
          );
        },
        translate(t, fields) {
          const v = new Segment(t, bits, false);
          const [starts, steps] = [start, step].map((it) =>
            t.let(v.splat(truncate(it.translate(t, fields), bits))),
          );
          const perSegment = SEGMENT_BYTES / bytes;
          for (const segment of segmentsOf(t)) {
            const positions = indices(perSegment).reduce(
              (all, e) => all | (BigInt(segment * perSegment + e) << BigInt(e * bits)),
              0n,
            );
            t.setZ(fields.d, segment, v.add(starts, v.multiply(steps, v128.const(positions))));
          }
        },
      });
    }),
  );
}

const ADDRESS_FORMS = [
  { element: DOUBLEWORD, modifier: 'sxtw', extend: (offset: bigint) => BigInt.asIntN(32, offset) },
  { element: DOUBLEWORD, modifier: 'uxtw', extend: (offset: bigint) => BigInt.asUintN(32, offset) },
  { element: WORD, modifier: 'lsl', extend: (offset: bigint) => offset },
  { element: DOUBLEWORD, modifier: 'lsl', extend: (offset: bigint) => offset },
];

function addressVectors(): ArmForm[] {
  return ADDRESS_FORMS.map(({ element, modifier, extend }, opc) => {
    const shift = modifier === 'lsl' ? '{, lsl #<amount>}' : `, ${modifier}{ #<amount>}`;
    const operation: Operation = {
      summary: 'Compute a vector of addresses',
      prepare:
        (_cpu, _element, { amount }) =>
        (base, offset) =>
          base + (extend(offset) << BigInt(amount)),
    };
    return nonStreaming(
      `adr <Zd>.${element.T}, [${vectors(element, 'nm')}${shift}]`,
      `00000100 ${ELEMENTS[opc].size} 1 mmmmm 1010 amount[1:0] nnnnn ddddd`,
      laneWise(operation, element, [ZN, ZM]),
    );
  });
}

export function moveInstructions(): ArmForm[] {
  return [
    sve('movprfx <Zd>, <Zn>', '00000100 00 100000 101111 nnnnn ddddd', laneWise(MOVE, DOUBLEWORD, [ZN])),
    ...ELEMENTS.flatMap(copies),
    ...quadwordCopies(),
    ...ELEMENTS.flatMap(indexVectors),
    ...addressVectors(),
  ];
}
