import { f64, i32 as int32, u64 } from '@lanewise/numerics';
import { observer, observing } from '@lanewise/numerics/internal';
import { type Operand, rangeOperand } from '@lanewise/toolkit/isa';
import type { IntegralRounding } from '@lanewise/toolkit/wasm';
import { Z } from '../../conditions.ts';
import { generalName } from '../../observed.ts';
import { WIDTHS, type Width } from '../base/widths.ts';
import { type ArmForm, type Details, illegalWhenStreaming, instruction } from '../define.ts';
import { registers, twoRegister } from './encodings.ts';
import { fastLanes } from './fast-path.ts';
import {
  availability,
  lanesOf,
  laneWise,
  runLanes,
  setLanes,
  translateLanes,
  VN,
  writeLanes,
} from './lanes.ts';
import { type FloatShape, SCALARS, SCALARS_AND_VECTORS } from './precisions.ts';
import { convertFromInteger, convertToInteger, type LaneRule } from './rules.ts';

const SIGNEDNESS = [
  { sign: 's', U: 0, signed: true },
  { sign: 'u', U: 1, signed: false },
] as const;

type Signedness = (typeof SIGNEDNESS)[number];

/** `general` is `rmode` and the top of the opcode for a general-purpose register; the rest is AdvSIMD's. */
const ROUNDINGS = [
  { letter: 'n', rounding: 'half-even', general: '00 00', a: 0, opcode: '11010' },
  { letter: 'a', rounding: 'half-away', general: '00 10', a: 0, opcode: '11100' },
  { letter: 'p', rounding: 'ceiling', general: '01 00', a: 1, opcode: '11010' },
  { letter: 'm', rounding: 'floor', general: '10 00', a: 0, opcode: '11011' },
  { letter: 'z', rounding: 'toward-zero', general: '11 00', a: 1, opcode: '11011' },
] as const;

/** The number of fraction bits is kept as `scale`, which is the integer's width less that number. */
function fractionBitsOperand(bits: number): Record<string, Operand> {
  const fbits = rangeOperand({
    what: 'number of fraction bits',
    min: 1,
    max: bits,
    toFields: (value) => ({ scale: bits - value }),
    fromFields: ({ scale }) => bits - scale,
  });
  return { fbits };
}

/** `scale`, under a 1 that marks the width, padded to `length` bits. */
function scalePattern(bits: number, length: number): string {
  const scaleBits = Math.log2(bits);
  const marker = scaleBits < length ? `${'1'.padStart(length - scaleBits, '0')} ` : '';
  return `${marker}scale[${scaleBits - 1}:0]`;
}

// Between integers and floats, the pattern has no `scale`, and there are no fraction bits.

function toGeneral(
  shape: FloatShape,
  { bits }: Width,
  signed: boolean,
  rounding: IntegralRounding,
  isFixed = false,
): Details {
  const { precision } = shape;
  const type = { bits, signed };
  return {
    feature: precision.features,
    operands: isFixed ? fractionBitsOperand(bits) : undefined,
    summary: convertToInteger(signed, rounding, Number(isFixed)).summary,
    run(cpu, { d, n, scale = bits }) {
      const value = lanesOf(cpu, n, precision)[0];
      cpu.setX(d, precision.format.toIntegerBig(value, type, cpu.fp, rounding, bits - scale), bits);
      observer.active?.wroteScalar(generalName(d));
    },
    translate: (t, { d, n, scale = bits }) =>
      t.setX(d, fastLanes(t, precision.bits, 1).toScalarInteger(t.v(n), type, rounding, bits - scale)),
  };
}

function fromGeneral(shape: FloatShape, { bits }: Width, signed: boolean, isFixed = false): Details {
  const { precision } = shape;
  return {
    feature: precision.features,
    operands: isFixed ? fractionBitsOperand(bits) : undefined,
    summary: convertFromInteger(signed, Number(isFixed)).summary,
    run(cpu, { d, n, scale = bits }) {
      const value = signed ? cpu.signedX(n, bits) : cpu.x(n, bits);
      writeLanes(cpu, d, shape, () => precision.format.fromInteger(value, cpu.fp, bits - scale));
    },
    translate: (t, { d, n, scale = bits }) =>
      setLanes(
        t,
        d,
        shape,
        fastLanes(t, precision.bits, 1).fromScalarInteger(t.r(n, bits), signed, bits - scale),
      ),
  };
}

function generalConversions(shape: FloatShape, width: Width, { sign, U, signed }: Signedness): ArmForm[] {
  const top = `${width.sf} 0011110 ${shape.precision.ftype}`;
  const scale = scalePattern(width.bits, 6);
  const toInteger = `<${width.R}d>, ${shape.register('n')}`;
  const toFloat = `${shape.register('d')}, <${width.R}n>`;
  return [
    ...ROUNDINGS.map(({ letter, rounding, general }) =>
      instruction(
        `fcvt${letter}${sign} ${toInteger}`,
        `${top} 1 ${general}${U} 000000 nnnnn ddddd`,
        toGeneral(shape, width, signed, rounding),
      ),
    ),
    instruction(
      `fcvtz${sign} ${toInteger}, #<fbits>`,
      `${top} 0 11 00${U} ${scale} nnnnn ddddd`,
      toGeneral(shape, width, signed, 'toward-zero', true),
    ),
    instruction(
      `${sign}cvtf ${toFloat}`,
      `${top} 1 00 01${U} 000000 nnnnn ddddd`,
      fromGeneral(shape, width, signed),
    ),
    instruction(
      `${sign}cvtf ${toFloat}, #<fbits>`,
      `${top} 0 00 01${U} ${scale} nnnnn ddddd`,
      fromGeneral(shape, width, signed, true),
    ),
  ];
}

function fixedPointLanes(shape: FloatShape, ruleFor: (fractionBits: number) => LaneRule): Details {
  const { bits } = shape;
  return {
    ...availability(shape.precision),
    operands: fractionBitsOperand(bits),
    summary: ruleFor(bits).summary,
    run: (cpu, fields) => runLanes(cpu, ruleFor(bits - fields.scale), shape, [VN], fields),
    translate: (t, fields) => translateLanes(t, ruleFor(bits - fields.scale), shape, [VN], fields),
  };
}

function laneConversions(shape: FloatShape, { sign, U, signed }: Signedness): ArmForm[] {
  const operands = registers(shape, 'dn');
  const shiftByImmediate = (opcode: string): string =>
    `${shape.top(U)} 1111 0 ${scalePattern(shape.bits, 7)} ${opcode} 1 nnnnn ddddd`;
  return [
    ...ROUNDINGS.map(({ letter, rounding, a, opcode }) =>
      instruction(
        `fcvt${letter}${sign} ${operands}`,
        twoRegister(shape, { U, a, opcode }),
        laneWise(convertToInteger(signed, rounding), shape, [VN]),
      ),
    ),
    instruction(
      `fcvtz${sign} ${operands}, #<fbits>`,
      shiftByImmediate('11111'),
      fixedPointLanes(shape, (fractionBits) => convertToInteger(signed, 'toward-zero', fractionBits)),
    ),
    instruction(
      `${sign}cvtf ${operands}`,
      twoRegister(shape, { U, a: 0, opcode: '11101' }),
      laneWise(convertFromInteger(signed), shape, [VN]),
    ),
    instruction(
      `${sign}cvtf ${operands}, #<fbits>`,
      shiftByImmediate('11100'),
      fixedPointLanes(shape, (fractionBits) => convertFromInteger(signed, fractionBits)),
    ),
  ];
}

function javaScriptConversion(): ArmForm {
  return instruction('fjcvtzs <Wd>, <Dn>', '0 0011110 01 1 11 110 000000 nnnnn ddddd', {
    feature: 'jscvt',
    illegalIn: illegalWhenStreaming,
    summary: 'Floating-point convert to a signed integer as JavaScript does, setting Z if nothing is lost',
    run(cpu, { d, n }) {
      const [operand] = cpu.v.lanes(n, u64);
      // The flags are those of FCVTZS, though the result wraps.
      observing(undefined, () => f64.toInteger(operand, int32, cpu.fp, 'toward-zero'));
      const value = f64.toNumber(operand);
      if (Number.isNaN(value)) observer.active?.note('nan');
      else if (Math.trunc(f64.toNumber(operand, cpu.fp)) !== (value | 0))
        observer.active?.note('wrapped', value | 0, value);
      observer.active?.wroteScalar(generalName(d), [value]);
      cpu.setX(d, BigInt(value | 0), 32);
      cpu.nzcv = Object.is(value | 0, value) ? Z : 0;
    },
  });
}

export function integerConversionInstructions(): ArmForm[] {
  const forms = SIGNEDNESS.flatMap((signedness) => [
    ...SCALARS.flatMap((shape) => WIDTHS.flatMap((width) => generalConversions(shape, width, signedness))),
    ...SCALARS_AND_VECTORS.flatMap((shape) => laneConversions(shape, signedness)),
  ]);
  return [...forms, javaScriptConversion()];
}
