import { INTEGER_LANES, splatLanes } from '@lanewise/toolkit/isa';
import { type I32, i32, i64, select } from '@lanewise/toolkit/wasm';
import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { OP, OP_V } from './encoding.ts';
import { vectorInstruction } from './forms.ts';
import { MASK } from './rules.ts';
import { laneConstants } from './simd.ts';
import type { VectorTranslator } from './translation.ts';
import { UNMASKED } from './unit.ts';

/** How many mask bits translated code takes at a time. */
const BITS_PER_STEP = 16;

const not = (bits: I32): I32 => i32.xor(bits, -1);

interface Logic {
  readonly name: string;
  readonly funct6: string;
  readonly summary: string;
  compute(a: boolean, b: boolean): boolean;
  translate(a: I32, b: I32): I32;
}

// biome-ignore format: a table
const LOGIC: readonly Logic[] = [
  { name: 'vmandn', funct6: '011000', summary: 'vs2 AND NOT vs1',     compute: (a, b) => a && !b,   translate: (a, b) => i32.and(a, not(b)) },
  { name: 'vmand',  funct6: '011001', summary: 'vs2 AND vs1',         compute: (a, b) => a && b,    translate: i32.and },
  { name: 'vmor',   funct6: '011010', summary: 'vs2 OR vs1',          compute: (a, b) => a || b,    translate: i32.or },
  { name: 'vmxor',  funct6: '011011', summary: 'vs2 XOR vs1',         compute: (a, b) => a !== b,   translate: i32.xor },
  { name: 'vmorn',  funct6: '011100', summary: 'vs2 OR NOT vs1',      compute: (a, b) => a || !b,   translate: (a, b) => i32.or(a, not(b)) },
  { name: 'vmnand', funct6: '011101', summary: 'NOT (vs2 AND vs1)',   compute: (a, b) => !(a && b), translate: (a, b) => not(i32.and(a, b)) },
  { name: 'vmnor',  funct6: '011110', summary: 'NOT (vs2 OR vs1)',    compute: (a, b) => !(a || b), translate: (a, b) => not(i32.or(a, b)) },
  { name: 'vmxnor', funct6: '011111', summary: 'NOT (vs2 XOR vs1)',   compute: (a, b) => a === b,   translate: (a, b) => not(i32.xor(a, b)) },
];

function forEachStep(unit: VectorTranslator, vm: number, visit: (index: I32, active: I32) => void): void {
  unit.loop(0, unit.vl, BITS_PER_STEP, (index) => visit(index, unit.activeBits(vm, index, BITS_PER_STEP)));
}

function logic(plan: Plan, { name, funct6, summary, compute, translate }: Logic): HartForm {
  return vectorInstruction(
    plan,
    `${name}.mm <vd>, <vs2>, <vs1>`,
    `${funct6} 1 vs2 vs1 ${OP.MVV} vd ${OP_V}`,
    {
      summary: `For each mask bit, ${summary}`,
      run: (unit, { vd, vs1, vs2 }) =>
        unit.setEachMaskBit(vd, UNMASKED, (i) => compute(unit.maskBit(vs2, i), unit.maskBit(vs1, i))),
      translate: (unit, { vd, vs1, vs2 }) =>
        forEachStep(unit, UNMASKED, (i, active) =>
          unit.setMaskBits(
            vd,
            i,
            active,
            i32.and(active, translate(unit.maskBits(vs2, i), unit.maskBits(vs1, i))),
          ),
        ),
    },
  );
}

function scalarResults(plan: Plan): HartForm[] {
  return [
    vectorInstruction(plan, 'vcpop.m <rd>, <vs2>', `010000 vm vs2 10000 ${OP.MVV} rd ${OP_V}`, {
      summary: 'Count the set mask bits',
      startsAtZero: true,
      run(unit, { rd, vs2, vm }, hart) {
        let count = 0;
        unit.forEachActive(vm, (i) => {
          if (unit.maskBit(vs2, i)) count++;
        });
        hart.setX(rd, count);
      },
      translate(unit, { rd, vs2, vm }, t) {
        const count = t.let(i32.const(0));
        forEachStep(unit, vm, (i, active) =>
          t.set(count, i32.add(count, i32.popcnt(i32.and(active, unit.maskBits(vs2, i))))),
        );
        t.setX(rd, count);
      },
    }),
    vectorInstruction(plan, 'vfirst.m <rd>, <vs2>', `010000 vm vs2 10001 ${OP.MVV} rd ${OP_V}`, {
      summary: 'Find the first set mask bit, or give -1',
      startsAtZero: true,
      run(unit, { rd, vs2, vm }, hart) {
        let first = -1;
        unit.forEachActive(vm, (i) => {
          if (first < 0 && unit.maskBit(vs2, i)) first = i;
        });
        hart.setX(rd, first);
      },
      translate(unit, { rd, vs2, vm }, t) {
        const first = t.let(i32.const(-1));
        forEachStep(unit, vm, (i, active) => {
          const bits = t.let(i32.and(active, unit.maskBits(vs2, i)));
          t.when(i32.and(i32.ltS(first, 0), i32.ne(bits, 0)), () => t.set(first, i32.add(i, i32.ctz(bits))));
        });
        t.setX(rd, first);
      },
    }),
  ];
}

/** Whether each sets the bits before the first set bit of vs2, and that bit. Later ones are cleared. */
const FIRST_BIT_MASKS = [
  { name: 'vmsbf', code: '00001', summary: 'the bits before', setsBefore: true, setsFirst: false },
  { name: 'vmsof', code: '00010', summary: 'only', setsBefore: false, setsFirst: true },
  {
    name: 'vmsif',
    code: '00011',
    summary: 'the bits up to and including',
    setsBefore: true,
    setsFirst: true,
  },
];

function firstBitMasks(plan: Plan): HartForm[] {
  return FIRST_BIT_MASKS.map(({ name, code, summary, setsBefore, setsFirst }) =>
    vectorInstruction(plan, `${name}.m <vd>, <vs2>`, `010100 vm vs2 ${code} ${OP.MVV} vd ${OP_V}`, {
      summary: `Set ${summary} the first set mask bit`,
      startsAtZero: true,
      check(rules, { vd, vs2, vm }) {
        rules.apart(rules.group(vd, MASK), rules.group(vs2, MASK));
        rules.apartFromMask(rules.group(vd, MASK), vm);
      },
      run(unit, { vd, vs2, vm }) {
        let isFound = false;
        unit.setEachMaskBit(vd, vm, (i) => {
          if (isFound) return false;
          isFound = unit.maskBit(vs2, i);
          return isFound ? setsFirst : setsBefore;
        });
      },
      translate(unit, { vd, vs2, vm }, t) {
        const found = t.let(i32.const(0));
        forEachStep(unit, vm, (i, active) => {
          const bits = t.let(i32.and(active, unit.maskBits(vs2, i)));
          const first = t.let(i32.and(bits, i32.sub(0, bits)));
          const result = i32.or(setsBefore ? i32.sub(first, 1) : 0, setsFirst ? first : 0);
          unit.setMaskBits(vd, i, active, select(found, i32.const(0), i32.and(result, active)));
          t.set(found, i32.or(found, bits));
        });
      },
    }),
  );
}

function indices(plan: Plan): HartForm[] {
  return [
    vectorInstruction(plan, 'viota.m <vd>, <vs2>', `010100 vm vs2 10000 ${OP.MVV} vd ${OP_V}`, {
      summary: 'For each element, count the set mask bits before it',
      startsAtZero: true,
      check: (rules, { vd, vs2, vm }) => rules.apart(rules.destination(vd, vm), rules.group(vs2, MASK)),
      run(unit, { vd, vs2, vm }) {
        let count = 0;
        unit.setEach(vd, unit.type.sew, vm, (i) => (unit.maskBit(vs2, i) ? count++ : count));
      },
      translate(unit, { vd, vs2, vm }, t) {
        const count = t.let(i32.const(0));
        unit.forEachActive(vm, (i) => {
          unit.set(vd, i, unit.type.sew, i64.extendU(count));
          t.set(count, i32.add(count, unit.maskBit(vs2, i)));
        });
      },
    }),
    vectorInstruction(plan, 'vid.v <vd>', `010100 vm 00000 10001 ${OP.MVV} vd ${OP_V}`, {
      summary: 'Set each element to its index',
      check: (rules, { vd, vm }) => rules.destination(vd, vm),
      run: (unit, { vd, vm }) => unit.setEach(vd, unit.type.sew, vm, (i) => i),
      translate(unit, { vd, vm }) {
        const { sew } = unit.type;
        const laneNumbers = laneConstants(sew, (lane) => lane);
        unit.setEachChunk(vd, sew, { vm, width: sew }, ({ index }) =>
          INTEGER_LANES[sew].add(splatLanes(sew, i64.extendU(index)), laneNumbers),
        );
      },
    }),
  ];
}

export function maskInstructions(plan: Plan): HartForm[] {
  return [
    ...LOGIC.map((row) => logic(plan, row)),
    ...scalarResults(plan),
    ...firstBitMasks(plan),
    ...indices(plan),
  ];
}
