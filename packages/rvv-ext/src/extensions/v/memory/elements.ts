import { type Fields, Trap } from '@lanewise/toolkit/isa';
import { type I32, type I64, i32, i64 } from '@lanewise/toolkit/wasm';
import type { Hart } from '../../../cpu.ts';
import { binary, type HartForm } from '../../../define.ts';
import type { Plan } from '../../../plan.ts';
import { ADDRESS } from '../encoding.ts';
import { vectorInstruction } from '../forms.ts';
import type { VectorLayout, VectorType } from '../layout.ts';
import type { Rules } from '../rules.ts';
import type { VectorTranslator } from '../translation.ts';
import { UNMASKED, type VectorUnit } from '../unit.ts';
import { type Access, moveSegment, translateRun, translateSegment } from './transfer.ts';

export interface Direction {
  readonly access: Access;
  readonly letter: string;
  readonly verb: string;
  /** The field that names the data registers. */
  readonly data: 'vd' | 'vs3';
  readonly opcode: string;
}

export const LOAD: Direction = { access: 'read', letter: 'l', verb: 'Load', data: 'vd', opcode: '0000111' };
export const STORE: Direction = {
  access: 'write',
  letter: 's',
  verb: 'Store',
  data: 'vs3',
  opcode: '0100111',
};

export interface Width {
  readonly eew: number;
  readonly code: string;
  readonly feature?: string;
}

export const WIDTHS: readonly Width[] = [
  { eew: 8, code: '000' },
  { eew: 16, code: '101' },
  { eew: 32, code: '110' },
  { eew: 64, code: '111', feature: 'zve64x' },
];

const FIELD_COUNTS = [1, 2, 3, 4, 5, 6, 7, 8];

interface Addressing {
  readonly infix: string;
  readonly mop: string;
  /** What bits 24 to 20 hold: a stride, a vector of offsets, or a code. */
  readonly second: 'rs2' | 'vs2' | '00000' | '10000';
  readonly summary: string;
}

// biome-ignore format: a table
const ADDRESSINGS: readonly Addressing[] = [
  { infix: '',   mop: '00', second: '00000', summary: 'at consecutive addresses' },
  { infix: 's',  mop: '10', second: 'rs2',   summary: 'rs2 bytes apart' },
  { infix: 'ux', mop: '01', second: 'vs2',   summary: 'at the byte offsets in vs2, in any order' },
  { infix: 'ox', mop: '11', second: 'vs2',   summary: 'at the byte offsets in vs2, in element order' },
];

const FAULT_ONLY_FIRST: Addressing = {
  infix: '',
  mop: '00',
  second: '10000',
  summary: 'at consecutive addresses; a fault after the first shortens vl',
};

/** One load or store. For an indexed one, `eew` is that of the offsets, and the data has SEW. */
interface Transfer {
  readonly direction: Direction;
  readonly addressing: Addressing;
  readonly eew: number;
  readonly fieldCount: number;
}

/** The bytes in an element, and from one field's register group to the next. */
function geometry(
  { addressing, eew }: Transfer,
  type: VectorType,
  { vlenb }: VectorLayout,
): [size: number, spacing: number] {
  const size = (addressing.second === 'vs2' ? type.sew : eew) / 8;
  return [size, Math.max(vlenb, size * type.vlmax)];
}

function check({ direction, addressing, eew, fieldCount }: Transfer, rules: Rules, fields: Fields): void {
  const offsets = addressing.second === 'vs2' ? rules.group(fields.vs2, eew) : undefined;
  const data = rules.group(fields[direction.data], offsets ? rules.sew : eew, fieldCount);
  if (direction === STORE) return;
  rules.apartFromMask(data, fields.vm);
  if (offsets && fieldCount > 1) rules.apart(data, offsets);
  else if (offsets) rules.safeOverlap(data, offsets);
}

function run(transfer: Transfer, unit: VectorUnit, fields: Fields, hart: Hart): void {
  const { direction, addressing, eew, fieldCount } = transfer;
  const { rs1, rs2, vs2, vm } = fields;
  const [size, spacing] = geometry(transfer, unit.type, unit.layout);
  const [base, data] = [hart.x(rs1), unit.offsetOf(fields[direction.data])];
  const stride = addressing.second === 'rs2' ? hart.x(rs2) : BigInt(fieldCount * size);
  try {
    unit.forEachAccess(vm, (i) => {
      const offset = addressing.second === 'vs2' ? unit.get(vs2, i, eew) : BigInt(i) * stride;
      moveSegment(hart, direction.access, base + offset, data + i * size, size, fieldCount, spacing);
    });
  } catch (error) {
    if (!(error instanceof Trap && addressing === FAULT_ONLY_FIRST && unit.vstart > 0)) throw error;
    unit.vl = unit.vstart;
  }
}

function translate(transfer: Transfer, unit: VectorTranslator, fields: Fields): void {
  const { direction, addressing, eew, fieldCount } = transfer;
  const { rs1, rs2, vs2, vm } = fields;
  const { t, type } = unit;
  const [size, spacing] = geometry(transfer, type, unit.layout);
  const data = fields[direction.data];
  if (addressing.mop === '00' && fieldCount === 1 && vm === UNMASKED) {
    translateRun(unit, direction.access, t.x(rs1), data, { size, count: unit.vl, most: type.vlmax });
    return;
  }
  const stride = addressing.second === 'rs2' ? t.x(rs2) : fieldCount * size;
  const offsetOf = (i: I32): I64 =>
    addressing.second === 'vs2' ? unit.get(vs2, i, eew) : i64.mul(i64.extendU(i), stride);
  unit.forEachAccess(vm, (i) => {
    const element = [i32.mul(i, size), unit.offsetOf(data)] as const;
    translateSegment(t, direction.access, i64.add(t.x(rs1), offsetOf(i)), element, size, fieldCount, spacing);
  });
}

function transferForm(plan: Plan, transfer: Transfer, { code, feature }: Width): HartForm {
  const { direction, addressing, eew, fieldCount } = transfer;
  const { letter, verb, data, opcode } = direction;
  const { infix, mop, second, summary } = addressing;
  const segment = fieldCount > 1 ? `seg${fieldCount}` : '';
  const width = `e${second === 'vs2' ? 'i' : ''}${eew}${addressing === FAULT_ONLY_FIRST ? 'ff' : ''}`;
  return vectorInstruction(
    plan,
    `v${letter}${infix}${segment}${width}.v <${data}>, ${ADDRESS}${mop === '00' ? '' : `, <${second}>`}`,
    `${binary(fieldCount - 1, 3)} 0 ${mop} vm ${second} rs1 ${code} ${data} ${opcode}`,
    {
      summary: `${verb} ${fieldCount > 1 ? `segments of ${fieldCount} fields` : 'elements'} ${summary}`,
      feature,
      check: (rules, fields) => check(transfer, rules, fields),
      run: (unit, fields, hart) => run(transfer, unit, fields, hart),
      translate: (unit, fields) => translate(transfer, unit, fields),
    },
  );
}

function maskTransfer(plan: Plan, { access, letter, verb, data, opcode }: Direction): HartForm {
  return vectorInstruction(
    plan,
    `v${letter}m.v <${data}>, ${ADDRESS}`,
    `000 0 00 1 01011 rs1 000 ${data} ${opcode}`,
    {
      summary: `${verb} the bytes that hold vl mask bits`,
      run(unit, fields, hart) {
        const move = (i: number): void =>
          moveSegment(hart, access, hart.address(fields.rs1, i), unit.offsetOf(fields[data], i), 1);
        unit.forEachAccess(UNMASKED, move, Math.ceil(unit.vl / 8));
      },
      translate(unit, fields, t) {
        const count = t.let(i32.shrU(i32.add(unit.vl, 7), 3));
        const most = Math.ceil(unit.type.vlmax / 8);
        translateRun(unit, access, t.x(fields.rs1), fields[data], { size: 1, count, most });
      },
    },
  );
}

export function elementTransfers(plan: Plan): HartForm[] {
  const forms = [maskTransfer(plan, LOAD), maskTransfer(plan, STORE)];
  for (const direction of [LOAD, STORE]) {
    for (const addressing of direction === LOAD ? [...ADDRESSINGS, FAULT_ONLY_FIRST] : ADDRESSINGS) {
      // An offset is never wider than an address.
      for (const width of WIDTHS.filter(({ eew }) => addressing.second !== 'vs2' || eew <= plan.xlen)) {
        for (const fieldCount of FIELD_COUNTS) {
          forms.push(transferForm(plan, { direction, addressing, eew: width.eew, fieldCount }, width));
        }
      }
    }
  }
  return forms;
}
