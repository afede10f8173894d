import { saturateSignedBig } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { type Fields, INTEGER_LANES, saturatingLanes, splatLanes, tabulate } from '@lanewise/toolkit/isa';
import {
  type FloatLanes,
  type I64,
  i64,
  select,
  shuffleLanes,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import { type Hart, illegal } from '../../cpu.ts';
import { binary, type HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import type { Element, ElementType } from '../../tiles/elements.ts';
import { VECTOR_BITS, zeros } from '../../tiles/lanes.ts';
import type { HartTranslator } from '../../translator.ts';
import { FloatTranslator, f } from '../f/index.ts';
import {
  describeKind,
  floatTypeOf,
  type Kind,
  type MatrixDetails,
  matrixInstruction,
  OPCODE,
  PREFIXES,
  singleWidth,
  typeOf,
} from './forms.ts';
import { C } from './layout.ts';
import type { MatrixTranslator } from './translation.ts';
import type { MatrixUnit } from './unit.ts';

type Operation = 'add' | 'subtract' | 'multiply';

const EXACT: Readonly<Record<Operation, (a: bigint, b: bigint) => bigint>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
};

/** Integers saturate the exact result, and floats round it. */
function operationOn(
  hart: Hart,
  { bits, format }: ElementType,
  operation: Operation,
): (a: Element, b: Element) => Element {
  if (!format) {
    return (a, b) => {
      const result = saturateSignedBig(EXACT[operation](BigInt(a), BigInt(b)), bits);
      observer.active?.operands([a, b]);
      return result;
    };
  }
  const env = hart.stateOf(f).environment();
  return (a, b) => format[operation](a, b, env);
}

/** An instruction on accumulators of one kind. `first` is the funct6 of its single-width form. */
export function elementwise(
  plan: Plan,
  [prefix, kind]: readonly [string, Kind],
  { syntax, first, field }: { syntax: string; first: number; field: string },
  details: MatrixDetails,
): HartForm {
  const funct6 = binary(first + Math.log2(kind.scale), 6);
  return matrixInstruction(
    plan,
    prefix + syntax,
    `${funct6} ${Number(kind.isFloat)} ${field} ms1 110 md ${OPCODE}`,
    {
      ...details,
      summary: `${details.summary}, as ${describeKind(kind)}`,
      kinds: [singleWidth(kind), kind],
    },
  );
}

/** Declines for bfloat16, which has no lanes of its own. */
function floatLanesOf(unit: MatrixTranslator, t: HartTranslator, kind: Kind): FloatLanes {
  const { bits } = floatTypeOf(kind, unit.type);
  if (unit.type.mbf16 && bits === 16) t.decline();
  return new FloatTranslator(t, t.layoutOf(f)).lanes(bits, undefined, VECTOR_BITS / bits);
}

/** Wide lanes that overflow are left to the reference semantics. */
function subtractSaturating(t: HartTranslator, bits: number, a: V128, b: V128): V128 {
  if (bits <= 16) return saturatingLanes(t, 'sub', bits, a, b);
  const { sub, bitmask } = INTEGER_LANES[bits];
  const difference = t.let(sub(a, b));
  t.bailIf(bitmask(v128.and(v128.xor(a, b), v128.xor(a, difference))));
  return difference;
}

// biome-ignore format: a table
const SUMS = [
  { name: 'addc',  first: 0b000100, operation: 'add',      isReversed: false, summary: 'Add ms1 to md' },
  { name: 'subc',  first: 0b000111, operation: 'subtract', isReversed: false, summary: 'Subtract ms1 from md' },
  { name: 'rsubc', first: 0b001010, operation: 'subtract', isReversed: true,  summary: 'Set md to ms1 minus md' },
] as const;

function sum(plan: Plan, prefixed: readonly [string, Kind], details: (typeof SUMS)[number]): HartForm {
  const { name, first, operation, isReversed, summary } = details;
  const [, kind] = prefixed;
  const sourcesOf = ({ md, ms1 }: Fields): number[] => (isReversed ? [ms1, md] : [md, ms1]);
  return elementwise(
    plan,
    prefixed,
    { syntax: `${name}.mm <acc md>, <acc ms1>`, first, field: '00000' },
    {
      summary,
      run(unit, fields, hart) {
        const type = typeOf(kind, unit.type);
        const compute = operationOn(hart, type, operation);
        const [a, b] = sourcesOf(fields).map((register) => unit.tile(C, register, type));
        unit.tile(C, fields.md, type).setEach((i, j) => compute(a.get(i, j), b.get(i, j)));
      },
      translate(unit, fields, t) {
        const { bits } = typeOf(kind, unit.type);
        const sources = sourcesOf(fields).map((register) => ({ register, bits }));
        unit.setEach({ register: fields.md, bits }, sources, (a, b) => {
          if (kind.isFloat) return floatLanesOf(unit, t, kind)[operation](a, b);
          if (operation === 'subtract') return subtractSaturating(t, bits, a, b);
          return saturatingLanes(t, 'add', bits, t.let(a), t.let(b));
        });
      },
    },
  );
}

/** md[i, j] = ms1[i, j] × `factorAt(i, j)`. */
export function scale(
  unit: MatrixUnit,
  { md, ms1 }: Fields,
  hart: Hart,
  kind: Kind,
  factorAt: (i: number, j: number) => Element,
): void {
  const type = typeOf(kind, unit.type);
  const multiply = operationOn(hart, type, 'multiply');
  const source = unit.tile(C, ms1, type);
  unit.tile(C, md, type).setEach((i, j) => multiply(source.get(i, j), factorAt(i, j)));
}

/** A product that might saturate is left to the reference semantics. */
function translateScale(
  unit: MatrixTranslator,
  { md, ms1 }: Fields,
  t: HartTranslator,
  kind: Kind,
  value: I64,
): void {
  const { bits } = typeOf(kind, unit.type);
  const { gtS, ltS, mul, neg } = INTEGER_LANES[bits];
  const factor = t.let(value);
  const magnitude = select(
    i64.ltS(factor, 0),
    i64.sub(0, factor),
    i64.add(factor, i64.extendU(i64.eqz(factor))),
  );
  const largest = t.let(splatLanes(bits, i64.divU(2n ** BigInt(bits - 1) - 1n, magnitude)));
  const factors = t.let(splatLanes(bits, factor));
  unit.setEach({ register: md, bits }, [{ register: ms1, bits }], (a) => {
    t.bailIf(v128.anyTrue(v128.or(gtS(a, largest), ltS(a, neg(largest)))));
    return mul(t.let(a), factors);
  });
}

const BY_REGISTER = 0b001101;
const BY_IMMEDIATE = 0b010000;

function integerScalings(plan: Plan, prefixed: readonly [string, Kind]): HartForm[] {
  const [, kind] = prefixed;
  return [
    elementwise(
      plan,
      prefixed,
      { syntax: 'emulc.mx <acc md>, <acc ms1>, <rs2>', first: BY_REGISTER, field: 'rs2' },
      {
        summary: 'Multiply each element by an x register',
        run: (unit, fields, hart) => scale(unit, fields, hart, kind, () => hart.x(fields.rs2)),
        translate: (unit, fields, t) => translateScale(unit, fields, t, kind, t.x(fields.rs2)),
      },
    ),
    elementwise(
      plan,
      prefixed,
      { syntax: 'emulc.mi <acc md>, <acc ms1>, <uimm>', first: BY_IMMEDIATE, field: 'uimm[4:0]' },
      {
        summary: 'Multiply each element by an unsigned immediate',
        run: (unit, fields, hart) => scale(unit, fields, hart, kind, () => fields.uimm),
        translate(unit, fields, t) {
          // Multiplying by 0 is how kernels clear an accumulator.
          if (fields.uimm === 0)
            unit.setEach({ register: fields.md, bits: typeOf(kind, unit.type).bits }, [], zeros);
          else translateScale(unit, fields, t, kind, i64.const(fields.uimm));
        },
      },
    ),
  ];
}

function floatScaling(plan: Plan, prefixed: readonly [string, Kind]): HartForm {
  const [, kind] = prefixed;
  return elementwise(
    plan,
    prefixed,
    { syntax: 'emulc.mf <acc md>, <acc ms1>, <fs2>', first: BY_REGISTER, field: 'fs2' },
    {
      summary: 'Multiply each element by an f register',
      run(unit, fields, hart) {
        const floats = hart.stateOf(f);
        const { bits, format } = floatTypeOf(kind, unit.type);
        if (bits > floats.layout.flen) throw illegal(`a ${bits}-bit scalar needs the extension 'd'`);
        const factor = floats.get(fields.fs2, format);
        scale(unit, fields, hart, kind, () => factor);
      },
      translate(unit, { md, ms1, fs2 }, t) {
        const lanes = floatLanesOf(unit, t, kind);
        const { bits } = lanes;
        if (bits > t.layoutOf(f).flen) t.decline();
        const scalar = t.let(new FloatTranslator(t, t.layoutOf(f)).get(fs2, bits));
        const factors = t.let(
          shuffleLanes(
            bits / 8,
            scalar,
            scalar,
            tabulate(VECTOR_BITS / bits, () => 0),
          ),
        );
        unit.setEach({ register: md, bits }, [{ register: ms1, bits }], (a) => lanes.multiply(a, factors));
      },
    },
  );
}

export function elementwiseOperations(plan: Plan): HartForm[] {
  return Object.entries(PREFIXES).flatMap((prefixed) => [
    ...SUMS.map((details) => sum(plan, prefixed, details)),
    ...(prefixed[1].isFloat ? [floatScaling(plan, prefixed)] : integerScalings(plan, prefixed)),
  ]);
}
