// A table of lanes. Rows of different types line up by their bytes.

import { type Cell, markAttributes } from './cells.ts';
import { element } from './dom.ts';

export interface GridRow {
  readonly label: string;
  /** Stands beside the label. */
  readonly control?: HTMLElement;
  readonly cells: readonly Cell[];
}

/** A browser takes seconds to lay out many more. */
const MOST_CELLS = 8192;
/** In characters: room for a sign and the cell's padding, and for a row's control. */
const CELL_MARGIN = 1.5;
const SIGN_WIDTH = 1.5;
const CONTROL_WIDTH = 7;

export function renderGrid(name: string, allRows: readonly GridRow[]): HTMLElement {
  const columns = Math.max(1, ...allRows.map(({ cells }) => cells.length));
  const rows = allRows.slice(0, Math.floor(MOST_CELLS / columns));
  // The narrowest lanes set the columns, and wider ones span several.
  const unit = Math.min(...rows.map(({ cells }) => cells[0].size));
  const spanOf = ({ size }: Cell): number => size / unit;
  const widthOf = (cell: Cell): number => (textWidth(cell) + CELL_MARGIN) / spanOf(cell);
  const columnWidth = Math.max(
    String(columns - 1).length + 1,
    ...rows.map(({ cells }) => Math.max(...cells.map(widthOf))),
  );
  const labelWidth = Math.max(
    ...rows.map(({ label, control }) => label.length + (control ? CONTROL_WIDTH : 0)),
  );

  const corner = element('td', { class: 'corner', style: `width: ${labelWidth + CELL_MARGIN + 1}ch` });
  const numbers = Array.from({ length: columns }, (_, lane) =>
    element('th', { scope: 'col', style: `width: ${columnWidth}ch` }, element('small', {}, String(lane))),
  );
  const lines = rows.map(({ label, control, cells }) => {
    const heading = element('div', {}, element('span', {}, label), ...(control ? [control] : []));
    const lanes = cells.map((cell, lane) => {
      const colspan = spanOf(cell) > 1 ? spanOf(cell) : undefined;
      return element('td', { colspan, ...markAttributes(cell, `${label} lane ${lane}`) }, cell.text);
    });
    return element('tr', { 'data-row': label }, element('th', { scope: 'row' }, heading), ...lanes);
  });
  const table = element(
    'table',
    { 'aria-label': name },
    element('thead', {}, element('tr', {}, corner, ...numbers)),
    element('tbody', {}, ...lines),
  );
  if (rows.length < allRows.length)
    table.createCaption().append(`The first ${rows.length} of ${allRows.length} rows`);
  return table;
}

function textWidth({ text, event }: Cell): number {
  const [first, second = ''] = text.split('\n');
  return Math.max(first.length + (event ? SIGN_WIDTH : 0), second.length);
}
