import type { Fields } from '@lanewise/toolkit/isa';
import type { Hart } from '../../cpu.ts';
import { binary, type HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { readElement, unsigned, writeElement } from '../../tiles/elements.ts';
import { loadLow } from '../../tiles/lanes.ts';
import { type Count, forEach, type Place, times, VECTOR_BYTES } from '../../tiles/loops.ts';
import { type Access, checkRows, clearBytes, copyBytes, exchange, locateRows } from '../../tiles/memory.ts';
import type { HartTranslator } from '../../translator.ts';
import { matrixInstruction, OPCODE } from './forms.ts';
import { A, B, C, type Role } from './layout.ts';
import type { MatrixTranslator } from './translation.ts';
import type { MatrixUnit } from './unit.ts';

/** By the value of the width field. */
export const WIDTHS = [8, 16, 32, 64];

interface Transfer {
  readonly role: Role;
  readonly bits: number;
  readonly access: Access;
  /** A row in memory is a column of the register. */
  readonly isTransposed: boolean;
}

function transfer(unit: MatrixUnit, fields: Fields, hart: Hart, details: Transfer): void {
  const { role, bits, access, isTransposed } = details;
  const { md, ms3, rs1, rs2 } = fields;
  const { view } = hart.memory;
  const tile = unit.tile(role, md ?? ms3, unsigned(bits));
  const [count, length] = isTransposed ? [tile.columns, tile.rows] : [tile.rows, tile.columns];
  const bytes = (length * bits) / 8;
  const rows = locateRows(hart, { base: hart.x(rs1), stride: hart.x(rs2), count, bytes }, access);
  if (access === 'read') unit.clear(role, md);
  for (const [row, start] of rows.entries()) {
    if (!isTransposed) {
      exchange(hart, access, start, tile.offsetOf(row, 0), bytes);
      continue;
    }
    for (let i = 0, at = start; i < length; i++, at += bits / 8) {
      if (access === 'read') tile.set(i, row, readElement(view, at, tile.type));
      else writeElement(view, at, bits, tile.get(i, row));
    }
  }
}

/** Fills a whole row of a register. Each vector is stored once, so that the next load of it need not wait. */
function fillRow(t: HartTranslator, row: Place, pitch: number, from: Place, bytes: number): void {
  if (bytes < VECTOR_BYTES) row.set(loadLow(from, bytes));
  else copyBytes(t, row, from, bytes);
  const filled = Math.max(bytes, VECTOR_BYTES);
  clearBytes(t, row.plus(filled), pitch - filled);
}

function translateTransfer(
  unit: MatrixTranslator,
  fields: Fields,
  t: HartTranslator,
  details: Transfer,
): void {
  const { role, bits, access, isTransposed } = details;
  const { md, ms3, rs1, rs2 } = fields;
  const { start, pitch } = unit.register(role, md ?? ms3);
  const size = bits / 8;
  const copy = (inMemory: Place, inRegister: Place, bytes: Count): void => {
    if (access === 'read') copyBytes(t, inRegister, inMemory, bytes);
    else copyBytes(t, inMemory, inRegister, bytes);
  };
  unit.withSizes([[role, bits]], (sizes) => {
    const [rows, columns] = [sizes[role.rows], sizes[role.columns]];
    const [count, length] = isTransposed ? [columns, rows] : [rows, columns];
    const bytes = times(length, size);
    const rowAt = checkRows(t, { base: t.x(rs1), stride: t.x(rs2), count, bytes }, access);
    const isWhole = typeof rows === 'number' && typeof bytes === 'number' && pitch >= VECTOR_BYTES;
    if (access === 'read' && isWhole && !isTransposed) {
      forEach(t, rows, 1, (i) => fillRow(t, start.plus(i, pitch), pitch, rowAt(i), bytes));
      clearBytes(t, start.plus(rows, pitch), (unit.layout.rows - rows) * pitch);
      return;
    }
    if (access === 'read') clearBytes(t, start, unit.layout[role.bank].size);
    forEach(t, count, 1, (row) => {
      const inMemory = rowAt(row);
      if (!isTransposed) {
        copy(inMemory, start.plus(row, pitch), bytes);
        return;
      }
      const column = start.plus(row, size);
      forEach(t, length, 1, (i) => copy(inMemory.plus(i, size), column.plus(i, pitch), size));
    });
  });
}

function transferInstruction(plan: Plan, details: Transfer): HartForm {
  const { role, bits, access, isTransposed } = details;
  const [letter, verb, field, ls] = access === 'read' ? ['l', 'Load', 'md', 0] : ['s', 'Store', 'ms3', 1];
  const funct6 = `00${Number(role !== C)}${Number(isTransposed)}${{ a: '01', b: '10', c: '00' }[role.name]}`;
  return matrixInstruction(
    plan,
    `m${letter}${role.name}${isTransposed ? 't' : ''}e${bits}.m <${role.bank} ${field}>, (<rs1>), <rs2>`,
    `${funct6} ${ls} rs2 rs1 ${binary(WIDTHS.indexOf(bits), 3)} ${field} ${OPCODE}`,
    {
      summary: `${verb} a tile of ${role.name.toUpperCase()} with ${bits}-bit elements${isTransposed ? ', transposed' : ''}`,
      run: (unit, fields, hart) => transfer(unit, fields, hart, details),
      translate: (unit, fields, t) => translateTransfer(unit, fields, t, details),
    },
  );
}

export function loadsAndStores(plan: Plan): HartForm[] {
  return (['read', 'write'] as const).flatMap((access) =>
    [false, true].flatMap((isTransposed) =>
      [A, B, C].flatMap((role) =>
        WIDTHS.map((bits) => transferInstruction(plan, { role, bits, access, isTransposed })),
      ),
    ),
  );
}
