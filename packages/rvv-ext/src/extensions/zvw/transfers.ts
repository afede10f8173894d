import { observer } from '@lanewise/numerics/internal';
import type { Fields } from '@lanewise/toolkit/isa';
import { i32, i64 } from '@lanewise/toolkit/wasm';
import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { vectorAlias } from '../v/forms.ts';
import { type VectorTranslator, vectorInstruction } from '../v/index.ts';
import { CHUNK_BITS, extendLanes, LOW_LOADS } from '../v/simd.ts';
import { compressedComplex, integerFormat, type StoredFormat } from './formats.ts';
import { requireWidth } from './forms.ts';
import { zvw } from './index.ts';

interface Conversion {
  /** What mnemonics call the element in memory, and in a register. */
  readonly stored: string;
  readonly held: string;
  readonly umop: string;
  readonly width: string;
  readonly sew: number;
  readonly format: StoredFormat;
}

// biome-ignore format: a table
const conversions = (): Conversion[] => [
  { stored: 'b',  held: 'h', umop: '10001', width: '101', sew: 16, format: integerFormat(1) },
  { stored: 'b',  held: 'w', umop: '10010', width: '110', sew: 32, format: integerFormat(1) },
  { stored: 'h',  held: 'w', umop: '10011', width: '110', sew: 32, format: integerFormat(2) },
  { stored: 'pa', held: 'c', umop: '10100', width: '110', sew: 32, format: compressedComplex(6) },
  { stored: 'pb', held: 'c', umop: '10101', width: '110', sew: 32, format: compressedComplex(7) },
];

/** Whole chunks are checked at once. If any of their bytes would fault, the reference semantics decide. */
function translateLoad(unit: VectorTranslator, { vd, rs1, vm }: Fields, format: StoredFormat): void {
  const { t } = unit;
  const { sew, vlmax } = unit.type;
  const count = Math.min(CHUNK_BITS / sew, vlmax);
  const storedBits = 8 * format.bytes;
  t.when(unit.vl, () => {
    const bytes = i32.mul(i32.and(i32.add(unit.vl, count - 1), -count), format.bytes);
    const start = t.let(t.access(t.address(rs1), i64.extendU(bytes), 'read').pointer);
    unit.setEachChunk(vd, sew, { vm, width: sew }, (chunk) => {
      const stored = LOW_LOADS[count * storedBits](i32.add(start, i32.mul(chunk.index, format.bytes)), 0);
      return format.expandLanes(t.let(extendLanes(stored, storedBits, sew, true)), unit);
    });
  });
}

function load(plan: Plan, { stored, held, umop, width, sew, format }: Conversion): HartForm[] {
  const start = `vlfc${stored}2${held}.v <vd>`;
  const bits = `000000 vm ${umop} rs1 ${width} vd 0000111`;
  const form = vectorInstruction(plan, `${start}, (<rs1>)`, bits, {
    summary: `Load ${format.description} elements, and expand them to ${sew} bits`,
    check(rules, { vd, vm }) {
      requireWidth(rules, [sew]);
      rules.destination(vd, vm);
    },
    run(vector, { vd, rs1, vm }, hart) {
      const unit = hart.stateOf(zvw);
      vector.forEachAccess(vm, (index) => {
        const bytes = hart.load(hart.address(rs1, index * format.bytes), format.bytes);
        unit.set(vd, index, format.expand(Number(BigInt.asIntN(8 * format.bytes, bytes)), unit));
      });
    },
    translate: (unit, fields) => translateLoad(unit, fields, format),
  });
  return [form, vectorAlias(`${start}, 0(<rs1>)`, bits, false)];
}

function store(plan: Plan, { stored, held, umop, width, sew, format }: Conversion): HartForm[] {
  const start = `vsfc${held}2${stored}.v <vs3>`;
  const bits = `000000 vm ${umop} rs1 ${width} vs3 0100111`;
  const form = vectorInstruction(plan, `${start}, (<rs1>)`, bits, {
    summary: `Store ${sew}-bit elements as ${format.description}, saturating`,
    check(rules, { vs3 }) {
      requireWidth(rules, [sew]);
      rules.group(vs3);
    },
    run(vector, { vs3, rs1, vm }, hart) {
      const unit = hart.stateOf(zvw);
      const { view } = hart.memory;
      vector.forEachAccess(vm, (index) => {
        // The check comes first, so that an element that faults leaves vxsat alone.
        const at = hart.locate(hart.address(rs1, index * format.bytes), format.bytes, 'write');
        const value = format.compress(unit.get(vs3, index), unit);
        observer.active?.lane(index, 8 * format.bytes, [unit.get(vs3, index)]);
        if (format.bytes === 1) view.setInt8(at, value);
        else view.setInt16(at, value, true);
      });
    },
  });
  return [form, vectorAlias(`${start}, 0(<rs1>)`, bits, false)];
}

export function loadsAndStores(plan: Plan): HartForm[] {
  return conversions().flatMap((conversion) => [...load(plan, conversion), ...store(plan, conversion)]);
}
