// Sorts a machine's registers, banks and data into panels.

import type { Machine } from '@lanewise/toolkit';
import { elementBytes, hex } from '@lanewise/toolkit/isa';
import type { Mark, Panel, Row } from '../protocol.ts';
import { splitRow } from '../rows.ts';

/** Registers that are shown together. Those that no group takes are shown as control registers. */
export interface RegisterGroup {
  readonly name: string;
  readonly pattern: RegExp;
  readonly kind: 'scalars' | 'vectors' | 'predicates' | 'tiles' | 'matrix';
  /** For `matrix`, where each register is a panel of its own. */
  readonly rows?: number;
  /** What programs call a register, if that is not its name. */
  label?(name: string): string;
}

/** The marks on the bytes of a register or bank. */
export type MarksOf = (name: string) => readonly Mark[];

/** Some configurations have megabytes in one register, which is more than anyone can read. */
const LONGEST_ROW_BYTES = 1024;
const MOST_ROWS = 256;
const LONGEST_DATA_BYTES = 4096;
const MOST_DATA_PANELS = 64;
/** A bank is shown as far as it is used, and this many rows and columns at least. */
const LEAST_BANK_SIDE = 4;

const CONTROL: RegisterGroup = { name: 'Control registers', pattern: /./, kind: 'scalars' };

/** The widest things come first, since the lanes are what one comes to see. */
export function machinePanels(machine: Machine, groups: readonly RegisterGroup[], marksOf: MarksOf): Panel[] {
  const all = [...groups, CONTROL];
  const { names } = machine.registers;
  const registers = all.flatMap((group) => {
    const members = names.filter((name) => all.find(({ pattern }) => pattern.test(name)) === group);
    return members.length > 0 ? groupPanels(machine, group, members, marksOf) : [];
  });
  return [
    ...registers.filter(({ kind }) => kind !== 'scalars'),
    ...machine.banks.names.map((name) => bankPanel(machine, name, marksOf(name))),
    ...dataPanels(machine),
    ...registers.filter(({ kind }) => kind === 'scalars'),
  ].map(clip);
}

function groupPanels(
  { registers }: Machine,
  group: RegisterGroup,
  names: string[],
  marksOf: MarksOf,
): Panel[] {
  const { kind } = group;
  const rowOf = (name: string): Row => {
    const bytes = registers.bytes(name);
    const text = kind === 'scalars' ? registers.format(name) : undefined;
    return {
      label: group.label?.(name) ?? name,
      bytes: kind === 'predicates' ? bitsOf(bytes) : bytes,
      text,
      marks: marksOf(name),
    };
  };
  if (kind === 'matrix') {
    return names.map((name) => {
      const whole = rowOf(name);
      const rows = splitRow(whole, whole.bytes.length / (group.rows ?? 1));
      return { name, kind, type: registers.laneType(name), rows };
    });
  }
  const type = kind === 'predicates' ? 'u8' : registers.laneType(names[0]);
  return [{ name: group.name, kind, type, isComplex: registers.isComplex(names[0]), rows: names.map(rowOf) }];
}

function bankPanel({ banks }: Machine, name: string, marks: readonly Mark[]): Panel {
  const { bytes, type, shape } = banks.read(name);
  const [rows, columns] = banks
    .usedShape(name)
    .map((used, axis) => Math.min(Math.max(used, LEAST_BANK_SIDE), shape[axis]));
  const shown = splitRow({ label: name, bytes, marks }, bytes.length / shape[0])
    .slice(0, rows)
    .map((row) => ({ ...row, bytes: row.bytes.slice(0, columns * 2 * elementBytes(type)) }));
  const note = rows * columns < shape[0] * shape[1] ? `${shape.join('×')}; the rest is 0` : undefined;
  return { name, kind: 'matrix', type, isComplex: true, rows: shown, note };
}

/** A panel for each label outside the code. It reaches to the next label. */
function dataPanels({ program, memory }: Machine): Panel[] {
  // Names that start with two underscores are the toolchain's.
  const symbols = (program?.symbols ?? [])
    .filter(({ name }) => !name.startsWith('__'))
    .sort((a, b) => a.address - b.address);
  const extents = (program?.segments ?? [])
    .filter(({ executable }) => !executable)
    .flatMap((segment) => {
      const end = segment.address + segment.size;
      const inside = symbols.filter(({ address }) => address >= segment.address && address < end);
      return inside.slice(0, MOST_DATA_PANELS).map(({ name, address, size }) => {
        const next = inside.find((other) => other.address > address)?.address ?? end;
        return { name, address, size: Math.min(size || next - address, end - address) };
      });
    });
  return extents.slice(0, MOST_DATA_PANELS).map(({ name, address, size }, index) => {
    const bytes = memory.read(address, Math.min(size, LONGEST_DATA_BYTES));
    const cut = bytes.length < size ? `; the first ${bytes.length} of ${size} bytes` : '';
    // Two files may each have a label of the same name.
    const isRepeat = extents.findIndex((other) => other.name === name) < index;
    return {
      name: isRepeat ? `${name} (${hex(address)})` : name,
      kind: 'data',
      rows: [{ label: name, bytes }],
      note: hex(address) + cut,
    };
  });
}

function bitsOf(bytes: Uint8Array): Uint8Array {
  return Uint8Array.from({ length: 8 * bytes.length }, (_, bit) => (bytes[bit >> 3] >> (bit & 7)) & 1);
}

function clip(panel: Panel): Panel {
  const { kind, rows } = panel;
  const fits = rows.length <= MOST_ROWS && rows.every(({ bytes }) => bytes.length <= LONGEST_ROW_BYTES);
  if (fits || kind === 'data') return panel;
  return {
    ...panel,
    rows: rows.slice(0, MOST_ROWS).map((row) => ({ ...row, bytes: row.bytes.slice(0, LONGEST_ROW_BYTES) })),
    note: `cut to ${MOST_ROWS} rows of ${LONGEST_ROW_BYTES} bytes`,
  };
}
