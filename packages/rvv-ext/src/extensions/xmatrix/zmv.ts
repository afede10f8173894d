// Zmv: rows and columns of tiles in vector registers. They lie end to end in a group, with no padding.

import { type Fields, tabulate } from '@lanewise/toolkit/isa';
import { type Hart, illegal } from '../../cpu.ts';
import { binary, type HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { type Element, type ElementType, readElement, writeElement } from '../../tiles/elements.ts';
import { type Access, exchange, locateRows } from '../../tiles/memory.ts';
import { f } from '../f/index.ts';
import { zve32x } from '../v/index.ts';
import { elementwise, scale } from './elementwise.ts';
import { KINDS, type Kind, matrixInstruction, OPCODE, PREFIXES, singleWidth, typeOf } from './forms.ts';
import { A, B, C, type Role } from './layout.ts';
import { WIDTHS } from './transfers.ts';
import type { MatrixUnit } from './unit.ts';

/** Where a register group starts in linear memory. Traps unless it is aligned and holds the elements. */
function locateGroup(hart: Hart, register: number, count: number, bits: number): number {
  const vectors = hart.stateOf(zve32x);
  const registers = Math.max(1, vectors.type.lmul);
  if (register % registers !== 0) {
    throw illegal(`v${register} does not start a group: LMUL is ${registers}`);
  }
  const capacity = Math.floor((registers * vectors.layout.vlen) / bits);
  if (count > capacity) {
    throw illegal(
      `${count} ${bits}-bit elements are needed, but the group at v${register} holds ${capacity}`,
    );
  }
  return vectors.offsetOf(register);
}

/** How many rows or columns go at once, when their elements are `scale` times as wide as SEW. */
function sliceCount(hart: Hart, scale: number): number {
  return Math.max(1, hart.stateOf(zve32x).type.lmul / scale);
}

function transfer(plan: Plan, role: Role, bits: number, access: Access): HartForm {
  const [letter, verb, field, ls] = access === 'read' ? ['l', 'Load', 'vd', 0] : ['s', 'Store', 'vs3', 1];
  return matrixInstruction(
    plan,
    `m${letter}${role.name}e${bits}.v <${field}>, (<rs1>), <rs2>`,
    `1000${binary([A, B, C].indexOf(role), 2)} ${ls} rs2 rs1 ${binary(WIDTHS.indexOf(bits), 3)} ${field} ${OPCODE}`,
    {
      summary: `${verb} rows of ${role.name.toUpperCase()} with ${bits}-bit elements, in a vector group`,
      run(unit, fields, hart) {
        const count = sliceCount(hart, bits / unit.type.sew);
        const length = unit.size(role.columns);
        const group = locateGroup(hart, fields[field], count * length, bits);
        const bytes = (length * bits) / 8;
        const rows = locateRows(
          hart,
          { base: hart.x(fields.rs1), stride: hart.x(fields.rs2), count, bytes },
          access,
        );
        for (const [row, start] of rows.entries()) exchange(hart, access, start, group + row * bytes, bytes);
      },
    },
  );
}

interface Move {
  readonly role: Role;
  readonly kind: Kind;
  readonly slice: 'row' | 'column';
  readonly toMatrix: boolean;
}

function move(unit: MatrixUnit, fields: Fields, hart: Hart, { role, kind, slice, toMatrix }: Move): void {
  const { view } = hart.memory;
  const { sew } = hart.stateOf(zve32x).type;
  if (kind.scale === 1 && sew !== unit.type.sew) {
    throw illegal(`SEW is ${sew} in vtype but ${unit.type.sew} in mtype, and they must be equal`);
  }
  const type = typeOf(kind, unit.type);
  const register = toMatrix ? fields.md : fields.ms1;
  const tile = unit.tile(role, register, type);
  const first = hart.unsignedX(fields.rs2);
  const count = sliceCount(hart, kind.scale);
  const [length, available] =
    slice === 'row' ? [tile.columns, unit.layout.rows] : [tile.rows, unit.capacity(role, type.bits)];
  if (first + BigInt(count) > available) {
    const last = first + BigInt(count - 1);
    throw illegal(
      `it moves ${slice}s ${first} to ${last}, but ${role.bank}${register} has only ${available}`,
    );
  }
  let at = locateGroup(hart, toMatrix ? fields.vs1 : fields.vd, count * length, type.bits);
  for (let s = Number(first); s < Number(first) + count; s++) {
    for (let e = 0; e < length; e++, at += type.bits / 8) {
      const [i, j] = slice === 'row' ? [s, e] : [e, s];
      if (toMatrix) tile.set(i, j, readElement(view, at, type));
      else writeElement(view, at, type.bits, tile.get(i, j));
    }
  }
}

const MOVED = [
  ['m', KINDS.x, A],
  ['m', KINDS.x, B],
  ['m', KINDS.x, C],
  ['mw', KINDS.xw, C],
  ['mq', KINDS.xq, C],
] as const;

function moves(plan: Plan, slice: Move['slice']): HartForm[] {
  return MOVED.flatMap(([prefix, kind, role]) => {
    const name = `${prefix}mv${role.name}${slice[0]}`;
    const operand = binary([A, B, C].indexOf(role) + 1, 2);
    const funct6 = `${binary(Math.log2(kind.scale), 2)}0${Number(slice === 'column')}${operand}`;
    const what = `${slice}s of ${role.name.toUpperCase()}${{ 1: '', 2: ' at double width', 4: ' at quad width' }[kind.scale]}`;
    const form = (toMatrix: boolean, syntax: string, bits: string): HartForm =>
      matrixInstruction(
        plan,
        `${name}.${syntax}, <rs2>`,
        `${funct6} ${Number(toMatrix)} rs2 ${bits} ${OPCODE}`,
        {
          summary: `Move ${what} ${toMatrix ? 'from' : 'to'} a vector group`,
          kinds: [kind],
          run: (unit, fields, hart) => move(unit, fields, hart, { role, kind, slice, toMatrix }),
        },
      );
    return [
      form(false, `v.m <vd>, <${role.bank} ms1>`, 'ms1 101 vd'),
      form(true, `m.v <${role.bank} md>, <vs1>`, 'vs1 101 md'),
    ];
  });
}

/** The first `count` elements of a group, widened exactly. */
function readFactors(
  hart: Hart,
  register: number,
  count: number,
  from: ElementType,
  to: ElementType,
): (index: number) => Element {
  const start = locateGroup(hart, register, count, from.bits);
  const factors = tabulate(count, (i) => readElement(hart.memory.view, start + (i * from.bits) / 8, from));
  const [narrow, wide] = [from.format, to.format];
  if (!narrow || !wide || narrow === wide) return (index) => factors[index];
  // A signalling NaN raises its flag only if it is used.
  const env = hart.stateOf(f).environment();
  return (index) => wide.convertFrom(narrow, factors[index], env);
}

function broadcastMultiply(plan: Plan, prefixed: readonly [string, Kind], slice: Move['slice']): HartForm {
  const [, kind] = prefixed;
  const syntax = `emulc${slice[0]}.mv <acc md>, <acc ms1>, <vs2>`;
  return elementwise(
    plan,
    prefixed,
    { syntax, first: slice === 'row' ? 0b100001 : 0b100100, field: 'vs2' },
    {
      summary: `Multiply each ${slice} by a vector, element by element`,
      run(unit, fields, hart) {
        const count = unit.size(slice === 'row' ? 'n' : 'm');
        const factorAt = readFactors(
          hart,
          fields.vs2,
          count,
          typeOf(singleWidth(kind), unit.type),
          typeOf(kind, unit.type),
        );
        scale(unit, fields, hart, kind, (i, j) => factorAt(slice === 'row' ? j : i));
      },
    },
  );
}

export function vectorOperations(plan: Plan): HartForm[] {
  const transfers = (['read', 'write'] as const).flatMap((access) =>
    [A, B, C].flatMap((role) => WIDTHS.map((bits) => transfer(plan, role, bits, access))),
  );
  const bySlice = (['row', 'column'] as const).flatMap((slice) => [
    ...moves(plan, slice),
    ...Object.entries(PREFIXES).map((prefixed) => broadcastMultiply(plan, prefixed, slice)),
  ]);
  return [...transfers, ...bySlice];
}
