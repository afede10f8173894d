// Lays out each kind of panel.

import { isLaneType, LANE_TYPES, type LaneType, laneBytes } from '../lanes.ts';
import type { View } from '../project.ts';
import type { Panel, Row } from '../protocol.ts';
import { splitRow } from '../rows.ts';
import { type Cell, cellsOf, markAttributes } from './cells.ts';
import { element } from './dom.ts';
import { type GridRow, renderGrid } from './grid.ts';

export interface PanelContext {
  /** The row at the last stop. */
  before(row: Row): Row;
  /** Whether a register is worth its room. */
  isWanted(row: Row): boolean;
  viewOf(name: string): View;
  changeView(name: string, change: View): void;
}

const USUAL_DATA_TYPE = 'x8';
const USUAL_DATA_ROW_BYTES = 16;
const TILE_SUFFIXES: Record<number, string> = { 1: 'b', 2: 'h', 4: 's', 8: 'd' };

export function typeOf(panel: Panel, { type }: View): LaneType {
  return type ?? panel.type ?? USUAL_DATA_TYPE;
}

export function columnsOf(panel: Panel, view: View): number {
  return view.columns ?? USUAL_DATA_ROW_BYTES / laneBytes(typeOf(panel, view));
}

/** `usual` names a first choice that stands for no choice. */
export function typeSelect(
  name: string,
  value: LaneType | undefined,
  context: PanelContext,
  usual?: string,
): HTMLSelectElement {
  const options = LANE_TYPES.map((type) => new Option(type, type, false, type === value));
  const attributes = { 'aria-label': `Element type of ${name}`, 'data-key': `type ${name}` };
  const select = element('select', attributes, ...(usual ? [new Option(usual, '')] : []), ...options);
  select.onchange = () =>
    context.changeView(name, { type: isLaneType(select.value) ? select.value : undefined });
  return select;
}

/** Gives nothing if no row is wanted. */
export function renderBody(panel: Panel, context: PanelContext, asTiles: boolean): HTMLElement[] {
  const { name, kind, rows } = panel;
  const view = context.viewOf(name);
  const type = typeOf(panel, view);
  const read = (row: Row, as: LaneType): Cell[] =>
    cellsOf(row, context.before(row).bytes, as, panel.isComplex && as === panel.type);
  const plain = (row: Row): GridRow => ({ label: row.label, cells: read(row, type) });
  if (kind === 'data') return [renderGrid(name, wrap(rows[0], context, type, columnsOf(panel, view)))];

  const wanted = rows.filter(context.isWanted);
  if (wanted.length === 0) return [];
  if (kind === 'scalars') return [renderScalars(wanted, view.type, context)];
  if (kind === 'matrix') return [renderGrid(name, rows.map(plain))];
  if (kind === 'tiles' && asTiles) return renderTiles(panel, wanted, type, plain);
  if (kind !== 'vectors') return [renderGrid(name, wanted.map(plain))];
  const withOwnType = (row: Row): GridRow => {
    const own = context.viewOf(row.label).type ?? type;
    return { label: row.label, control: typeSelect(row.label, own, context), cells: read(row, own) };
  };
  return [renderGrid(name, wanted.map(withOwnType))];
}

/** With elements of n bytes there are n tiles, which take the rows in turn. */
function renderTiles(
  { name, rows }: Panel,
  wanted: readonly Row[],
  type: LaneType,
  read: (row: Row) => GridRow,
): HTMLElement[] {
  const count = laneBytes(type);
  return Array.from({ length: count }).flatMap((_, tile) => {
    const slices = rows.filter((_, index) => index % count === tile);
    if (!slices.some((row) => wanted.includes(row))) return [];
    const title = `${name.toLowerCase()}${tile}.${TILE_SUFFIXES[count]}`;
    const numbered = slices.map((row, slice) => ({ ...read(row), label: String(slice) }));
    return [element('h4', {}, title), renderGrid(title, numbered)];
  });
}

/** Each row is labelled with the index of its first element. */
function wrap(whole: Row, context: PanelContext, type: LaneType, columns: number): GridRow[] {
  const pitch = columns * laneBytes(type);
  const before = context.before(whole).bytes;
  return splitRow(whole, pitch).map((row, index) => ({
    label: `[${index * columns}]`,
    cells: cellsOf(row, before.subarray(index * pitch), type),
  }));
}

function renderScalars(rows: readonly Row[], type: LaneType | undefined, context: PanelContext): HTMLElement {
  const items = rows.map((row) => {
    const before = context.before(row);
    const cells = type ? cellsOf(row, before.bytes, type) : [wholeCell(row, before)];
    const lanes = cells.map((cell) => element('span', markAttributes(cell, row.label), cell.text));
    const width = cells.reduce((sum, { text }) => sum + text.length + 1, row.label.length);
    const attributes = { 'data-row': row.label, style: `--characters: ${width}` };
    return element('div', attributes, element('dt', {}, row.label), element('dd', {}, ...lanes));
  });
  return element('dl', { class: 'scalars' }, ...items);
}

/** A register in the form that its target gives it. */
function wholeCell({ bytes, text = '', marks }: Row, before: Row): Cell {
  const isChanged = bytes.some((byte, i) => byte !== (before.bytes[i] ?? 0));
  return {
    text,
    size: bytes.length,
    was: isChanged ? (before.text ?? '0') : undefined,
    event: marks?.[0]?.kind,
  };
}
