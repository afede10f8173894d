import { type Fields, splatLanes } from '@lanewise/toolkit/isa';
import { choose, type I32, type I64, i8x16, i32, i64, select } from '@lanewise/toolkit/wasm';
import type { Hart } from '../../cpu.ts';
import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { f } from '../f/index.ts';
import type { FloatWidth } from '../f/translation.ts';
import { type BinaryRow, binaryForms } from './binary.ts';
import { OP, OP_V } from './encoding.ts';
import { floatInstruction } from './float/forms.ts';
import { type VectorDetails, vectorInstruction } from './forms.ts';
import { MASK, type Rules } from './rules.ts';
import { CHUNK_BITS } from './simd.ts';
import type { VectorTranslator } from './translation.ts';
import { UNMASKED, type VectorUnit } from './unit.ts';

/** An element of a group, or 0 beyond VLMAX. */
function elementOrZero(unit: VectorUnit, register: number, index: number): bigint {
  const { sew, vlmax } = unit.type;
  return index < vlmax ? unit.get(register, index, sew) : 0n;
}

function translatedElementOrZero(unit: VectorTranslator, register: number, position: I64): I64 {
  const { sew, vlmax } = unit.type;
  const index = unit.t.let(position);
  return choose(i64.ltU(index, vlmax), unit.get(register, i32.wrap(index), sew), i64.const(0));
}

/** An offset or an index from rs1 or the immediate. All from VLMAX up act alike, so it stops there. */
function amount(unit: VectorUnit, { rs1, uimm }: Fields, hart: Hart): number {
  return Math.min(uimm ?? Number(hart.unsignedX(rs1)), unit.type.vlmax);
}

function translatedAmount({ t, type }: VectorTranslator, { rs1, uimm }: Fields): I32 {
  const given = uimm === undefined ? t.wrap(t.x(rs1)) : i64.const(uimm);
  return t.let(select(i64.ltU(given, type.vlmax), i32.wrap(given), i32.const(type.vlmax)));
}

const mayOverlap = (rules: Rules, { vd, vs2, vm }: Fields): void =>
  rules.safeOverlap(rules.destination(vd, vm), rules.group(vs2));
const mayNotOverlap = (rules: Rules, { vd, vs2, vm }: Fields): void =>
  rules.apart(rules.destination(vd, vm), rules.group(vs2));

function gather(indexBits?: number): Omit<VectorDetails, 'summary'> {
  return {
    check(rules, fields) {
      mayNotOverlap(rules, fields);
      rules.apart(rules.group(fields.vd), rules.group(fields.vs1, indexBits));
    },
    run(unit, { vd, vs1, vs2, vm }) {
      const { sew } = unit.type;
      unit.setEach(vd, sew, vm, (i) => elementOrZero(unit, vs2, Number(unit.get(vs1, i, indexBits ?? sew))));
    },
    translate(unit, { vd, vs1, vs2, vm }) {
      const { sew, vlmax } = unit.type;
      const eew = indexBits ?? sew;
      if (sew === 8 && eew === 8 && vlmax === CHUNK_BITS / 8) {
        unit.setEachChunk(vd, sew, { vm, width: sew }, (chunk) =>
          i8x16.swizzle(chunk.read(vs2), chunk.read(vs1)),
        );
      } else {
        unit.setEach(vd, sew, vm, (i) => translatedElementOrZero(unit, vs2, unit.get(vs1, i, eew)));
      }
    },
  };
}

// biome-ignore format: a table
const MOVES: readonly (BinaryRow & VectorDetails)[] = [
  { name: 'vrgather', funct6: '001100', forms: 'vv', summary: 'Take the elements of vs2 that vs1 names', ...gather() },
  { name: 'vrgatherei16', funct6: '001110', forms: 'vv', summary: 'Take the elements of vs2 that 16-bit indices name', ...gather(16) },
  {
    name: 'vrgather', funct6: '001100', forms: 'vx vi', summary: 'Copy one element of vs2 to every element',
    check: mayNotOverlap,
    run(unit, fields, hart) {
      const element = elementOrZero(unit, fields.vs2, amount(unit, fields, hart));
      unit.setEach(fields.vd, unit.type.sew, fields.vm, () => element);
    },
    translate(unit, fields, t) {
      const { sew } = unit.type;
      const element = translatedElementOrZero(unit, fields.vs2, i64.extendU(translatedAmount(unit, fields)));
      const everywhere = t.let(splatLanes(sew, element));
      unit.setEachChunk(fields.vd, sew, { vm: fields.vm, width: sew }, () => everywhere);
    },
  },
  {
    name: 'vslideup', funct6: '001110', forms: 'vx vi', summary: 'Move elements up, and leave those below the offset',
    check: mayNotOverlap,
    run(unit, fields, hart) {
      const { sew } = unit.type;
      const offset = amount(unit, fields, hart);
      unit.forEachActive(fields.vm, (i) => {
        if (i >= offset) unit.set(fields.vd, i, sew, unit.get(fields.vs2, i - offset, sew));
      });
    },
    translate(unit, fields) {
      const { sew } = unit.type;
      const offset = translatedAmount(unit, fields);
      unit.forEachActive(fields.vm, (i) => unit.set(fields.vd, i, sew, unit.get(fields.vs2, i32.sub(i, offset), sew)), offset);
    },
  },
  {
    name: 'vslidedown', funct6: '001111', forms: 'vx vi', summary: 'Move elements down, with zeros from beyond VLMAX',
    check: mayOverlap,
    run(unit, fields, hart) {
      const offset = amount(unit, fields, hart);
      unit.setEach(fields.vd, unit.type.sew, fields.vm, (i) => elementOrZero(unit, fields.vs2, i + offset));
    },
    translate(unit, fields) {
      const offset = translatedAmount(unit, fields);
      unit.setEach(fields.vd, unit.type.sew, fields.vm, (i) => translatedElementOrZero(unit, fields.vs2, i64.extendU(i32.add(i, offset))));
    },
  },
];

/** An instruction with a scalar, which comes from an x register or an f register. */
interface Insertion {
  readonly summary: string;
  check?(rules: Rules, fields: Fields): void;
  run(unit: VectorUnit, fields: Fields, scalar: bigint | number): void;
  translate(unit: VectorTranslator, fields: Fields, scalar: I64): void;
}

/** Both forms. `prefix` is their bits down to the scalar's field. */
function insertions(
  plan: Plan,
  spell: (isFloat: boolean) => string,
  prefix: string,
  insertion: Insertion,
): HartForm[] {
  const { summary, check, run, translate } = insertion;
  return [
    vectorInstruction(plan, spell(false), `${prefix} rs1 ${OP.MVX} vd ${OP_V}`, {
      summary,
      check,
      run: (unit, fields, hart) => run(unit, fields, hart.x(fields.rs1)),
      translate: (unit, fields, t) => translate(unit, fields, t.x(fields.rs1)),
    }),
    floatInstruction(plan, spell(true), `${prefix} fs1 ${OP.FVF} vd ${OP_V}`, {
      summary,
      check,
      run: (floats, fields) => run(floats.unit, fields, floats.scalar(fields.fs1)),
      translate: (floats, fields) => translate(floats.unit, fields, floats.scalar(fields.fs1)),
    }),
  ];
}

function slideByOne(direction: 'up' | 'down'): Insertion {
  const isUp = direction === 'up';
  const neighbour = isUp ? -1 : 1;
  return {
    summary: `Move elements ${direction} by one, and put a scalar in the ${isUp ? 'first' : 'last'}`,
    check: isUp ? mayNotOverlap : mayOverlap,
    run(unit, { vd, vs2, vm }, scalar) {
      const { sew } = unit.type;
      const vacated = isUp ? 0 : unit.vl - 1;
      unit.setEach(vd, sew, vm, (i) => (i === vacated ? scalar : unit.get(vs2, i + neighbour, sew)));
    },
    translate(unit, { vd, vs2, vm }, scalar) {
      const { t } = unit;
      const { sew } = unit.type;
      unit.setEachChunk(vd, sew, { vm, width: sew }, (chunk) => chunk.packed(vs2, sew, neighbour));
      const vacated = t.let(isUp ? i32.const(0) : i32.sub(unit.vl, 1));
      const isActive = vm === UNMASKED ? i32.const(1) : unit.maskBit(0, vacated);
      t.when(unit.vl, () => t.when(isActive, () => unit.set(vd, vacated, sew, scalar)));
    },
  };
}

const SET_FIRST: Insertion = {
  summary: 'Copy a scalar to element 0',
  run(unit, { vd }, scalar) {
    if (unit.vstart < unit.vl) unit.set(vd, 0, unit.type.sew, scalar);
  },
  translate: (unit, { vd }, scalar) => unit.t.when(unit.vl, () => unit.set(vd, 0, unit.type.sew, scalar)),
};

function extractions(plan: Plan): HartForm[] {
  return [
    vectorInstruction(plan, 'vmv.x.s <rd>, <vs2>', `010000 1 vs2 00000 ${OP.MVV} rd ${OP_V}`, {
      summary: 'Copy element 0 to an x register, sign-extended',
      run: (unit, { rd, vs2 }, hart) => hart.setX(rd, unit.getSigned(vs2, 0, unit.type.sew)),
      translate: (unit, { rd, vs2 }, t) => t.setX(rd, unit.get(vs2, 0, unit.type.sew, true)),
    }),
    floatInstruction(plan, 'vfmv.f.s <fd>, <vs2>', `010000 1 vs2 00000 ${OP.FVV} fd ${OP_V}`, {
      summary: 'Copy element 0 to an f register',
      run: ({ unit, sew }, { fd, vs2 }, hart) => hart.stateOf(f).setBoxed(fd, unit.get(vs2, 0, sew), sew),
      translate: ({ unit, sew, scalars }, { fd, vs2 }) =>
        scalars.setBoxed(fd, unit.get(vs2, 0, sew), sew as FloatWidth),
    }),
  ];
}

function compress(plan: Plan): HartForm {
  return vectorInstruction(plan, 'vcompress.vm <vd>, <vs2>, <vs1>', `010111 1 vs2 vs1 ${OP.MVV} vd ${OP_V}`, {
    summary: 'Pack the elements of vs2 whose bits are set in vs1',
    startsAtZero: true,
    check(rules, { vd, vs1, vs2 }) {
      rules.apart(rules.group(vd), rules.group(vs2));
      rules.apart(rules.group(vd), rules.group(vs1, MASK));
    },
    run(unit, { vd, vs1, vs2 }) {
      const { sew } = unit.type;
      let packed = 0;
      unit.forEachActive(UNMASKED, (i) => {
        if (unit.maskBit(vs1, i)) unit.set(vd, packed++, sew, unit.get(vs2, i, sew));
      });
    },
    translate(unit, { vd, vs1, vs2 }, t) {
      const { sew } = unit.type;
      const packed = t.let(i32.const(0));
      unit.forEachActive(UNMASKED, (i) =>
        t.when(unit.maskBit(vs1, i), () => {
          unit.set(vd, packed, sew, unit.get(vs2, i, sew));
          t.set(packed, i32.add(packed, 1));
        }),
      );
    },
  });
}

export function permutes(plan: Plan): HartForm[] {
  const slide = (direction: string) => (isFloat: boolean) =>
    isFloat ? `vfslide1${direction}.vf <vd>, <vs2>, <fs1>` : `vslide1${direction}.vx <vd>, <vs2>, <rs1>`;
  return [
    ...MOVES.flatMap((row) =>
      binaryForms({ ...row, hasUnsignedImmediate: true }, 'I').map(({ syntax, bits }) =>
        vectorInstruction(plan, syntax, bits, row),
      ),
    ),
    ...insertions(plan, slide('up'), '001110 vm vs2', slideByOne('up')),
    ...insertions(plan, slide('down'), '001111 vm vs2', slideByOne('down')),
    ...insertions(
      plan,
      (isFloat) => (isFloat ? 'vfmv.s.f <vd>, <fs1>' : 'vmv.s.x <vd>, <rs1>'),
      '010000 1 00000',
      SET_FIRST,
    ),
    ...extractions(plan),
    compress(plan),
  ];
}
