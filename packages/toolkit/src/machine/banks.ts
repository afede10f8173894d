import { formatComplex, parseComplex } from '../data/complex.ts';
import { convertElements } from '../data/convert.ts';
import { dataFormatOf, type ReadDataOptions, readData } from '../data/data-file.ts';
import { type DataArray, type ElementType, elementBytes, itemBytes } from '../data/elements.ts';
import { isNpy } from '../data/npy.ts';
import { LanewiseError } from '../errors.ts';
import { didYouMean } from '../suggest.ts';

/** A matrix of complex numbers that instructions reach by row and column, not by address. */
export interface Bank {
  /** In lower case. */
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  /** The type of each part. */
  readonly type: ElementType;
  /** A live view, row by row, with each real part first. */
  readonly bytes: Uint8Array;
}

export interface ComplexNumber {
  readonly re: number;
  readonly im: number;
}

export interface BankFileOptions extends Omit<ReadDataOptions, 'complex'> {
  /** In place of the file's own. A raw or hex file has none, and so runs along the row. */
  readonly shape?: readonly number[];
}

/** Part of a bank: `count` runs of `length` items, a row apart. */
interface Window {
  readonly bank: Bank;
  readonly row: number;
  readonly column: number;
  readonly count: number;
  readonly length: number;
}

/**
 * A machine's banks. A place is `bank0`, or `bank0:ROW:COLUMN`. A shape of `[rows, columns]` is a
 * block with its corner there, and one of `[count]` runs along the row and on into the next.
 */
export class Banks {
  private readonly banks: readonly Bank[];

  /** @internal */
  constructor(banks: readonly Bank[]) {
    this.banks = banks;
  }

  get names(): string[] {
    return this.banks.map(({ name }) => name);
  }

  /**
   * The values as numbers, which hold 53 significant bits. `read` gives every bit.
   * @example machine.banks.get('bank2', [4, 4])[0][1]; // { re: 1.5, im: -2 }
   */
  get(place: string, shape?: readonly [rows: number, columns: number]): ComplexNumber[][] {
    const data = this.read(place, shape);
    const parts = new Float64Array(convertElements(data, data.type, 'f64', place).buffer);
    const items = Array.from({ length: parts.length / 2 }, (_, i) => ({
      re: parts[2 * i],
      im: parts[2 * i + 1],
    }));
    return inRows(items, data.shape);
  }

  /**
   * Stores a block of values, each rounded to the nearest that the bank holds.
   * @example machine.banks.set('bank0', [[1, '2-3i'], [{ re: 0, im: 1 }, 0.5]]);
   */
  set(place: string, rows: readonly (readonly (number | string | ComplexNumber)[])[]): void {
    const { type } = this.locate(place).bank;
    const columns = rows[0]?.length;
    if (rows.length === 0 || rows.some((row) => !Array.isArray(row) || row.length !== columns)) {
      throw new LanewiseError(`${place} takes an array of rows, all of one length`);
    }
    const items = rows
      .flat()
      .map((item) => (item && typeof item === 'object' ? `${item.re}+${item.im}i` : `${item}`));
    const bytes = parseComplex(
      items,
      type,
      (i) => `${place}, item [${Math.floor(i / columns)}, ${i % columns}]`,
    );
    this.write(place, bytes, [rows.length, columns]);
  }

  /** The values as decimals, in aligned rows. */
  format(place: string, shape = this.usedShape(place), type?: ElementType): string[] {
    const data = this.read(place, shape, type);
    const rows = inRows(formatComplex(data.bytes, data.type), data.shape);
    const widths = rows[0].map((_, i) => rows.reduce((widest, row) => Math.max(widest, row[i].length), 0));
    return rows.map((row) => row.map((item, i) => item.padStart(widths[i])).join('  '));
  }

  /**
   * A copy, ready for `writeData`. The default shape reaches to the bank's last row and column.
   * `type` may be the integer of the same size, for raw values.
   */
  read(place: string, shape?: readonly number[], type = this.locate(place).bank.type): Required<DataArray> {
    const window = this.locate(place, shape);
    requireSameBits(window.bank, type);
    const bytes = new Uint8Array(window.count * window.length * itemBytes(type, true));
    for (const [index, run] of runsOf(window).entries()) bytes.set(run, index * run.length);
    return { bytes, type, shape: shape ?? [window.count, window.length], complex: true };
  }

  /** Stores items as the bank holds them. By default they run along the row. */
  write(place: string, bytes: Uint8Array, shape?: readonly number[]): void {
    const size = itemBytes(this.locate(place).bank.type, true);
    const window = this.locate(place, shape ?? [Math.ceil(bytes.length / size)]);
    const items = window.count * window.length;
    if (bytes.length !== items * size) {
      throw new LanewiseError(`${place}: there are ${bytes.length / size} values for ${items} items`);
    }
    for (const [index, run] of runsOf(window).entries()) {
      run.set(bytes.subarray(index * run.length, (index + 1) * run.length));
    }
  }

  /**
   * Stores the contents of a .csv, .npy, hex or raw file. `type` is as for `read`.
   * An array with a third axis, of 2, has the two parts along it.
   */
  load(place: string, contents: Uint8Array, fileName: string, options: BankFileOptions = {}): void {
    const { bank } = this.locate(place);
    const { type = bank.type, format = isNpy(contents) ? 'npy' : dataFormatOf(fileName) } = options;
    requireSameBits(bank, type);
    const hasPartsAxis = format === 'npy' && readData(contents, fileName, { type }).shape?.length === 3;
    const data = readData(contents, fileName, { ...options, type, complex: !hasPartsAxis });
    if (hasPartsAxis && (data.complex || data.shape?.[2] !== 2)) {
      throw new LanewiseError(`${fileName}: its shape is ${data.shape?.join('x')}, but a bank is a matrix`);
    }
    const shape = hasPartsAxis ? data.shape?.slice(0, 2) : data.shape;
    const isColumn = format === 'csv' && shape?.length === 1;
    this.write(place, data.bytes, options.shape ?? (isColumn ? [shape[0], 1] : shape));
  }

  shapeOf(name: string): [rows: number, columns: number] {
    const { rows, columns } = this.locate(name).bank;
    return [rows, columns];
  }

  /** @internal The smallest block, from this place, beyond which there are only zeros. */
  usedShape(place: string): readonly number[] {
    const window = this.locate(place);
    const size = itemBytes(window.bank.type, true);
    const lengths = runsOf(window).map((run) => Math.ceil((run.findLastIndex(Boolean) + 1) / size));
    return [Math.max(1, lengths.findLastIndex(Boolean) + 1), lengths.reduce((a, b) => Math.max(a, b), 1)];
  }

  private locate(place: string, shape?: readonly number[]): Window {
    const [name, ...coordinates] = place.toLowerCase().split(':');
    const bank = this.banks.find((it) => it.name === name);
    if (!bank) throw new LanewiseError(`there is no bank '${name}'${didYouMean(name, this.names)}`);
    if (coordinates.length > 0 && !/^\d+:\d+$/.test(coordinates.join(':'))) {
      throw new LanewiseError(`'${place}' is not a place in a bank; write ${name} or ${name}:ROW:COLUMN`);
    }
    const [row = 0, column = 0] = coordinates.map(Number);
    const { rows, columns } = bank;
    const extent = `${name}, which has ${rows} rows and ${columns} columns`;
    if (row >= rows || column >= columns)
      throw new LanewiseError(`row ${row}, column ${column} is outside ${extent}`);
    if (!shape) return { bank, row, column, count: rows - row, length: columns - column };

    const [length = 1, count = 1] = shape.toReversed();
    if (shape.length > 2 || !shape.every((size) => Number.isInteger(size) && size > 0)) {
      throw new LanewiseError(`${place}: the shape ${shape.join('x')} is not that of a row or a matrix`);
    }
    const fits =
      shape.length === 2
        ? row + count <= rows && column + length <= columns
        : row * columns + column + length <= rows * columns;
    if (fits) return { bank, row, column, count, length };
    throw new LanewiseError(
      `${shape.join('x')} items from row ${row}, column ${column} do not fit in ${extent}`,
    );
  }
}

function requireSameBits({ name, type: held }: Bank, type: ElementType): void {
  const rawType = `i${8 * elementBytes(held)}`;
  if (type === held || type === rawType) return;
  throw new LanewiseError(
    `${name} holds ${held}, not ${type}; leave the type out, or use ${rawType} for raw values`,
  );
}

function runsOf({ bank, row, column, count, length }: Window): Uint8Array[] {
  const size = itemBytes(bank.type, true);
  return Array.from({ length: count }, (_, index) => {
    const start = ((row + index) * bank.columns + column) * size;
    return bank.bytes.subarray(start, start + length * size);
  });
}

function inRows<Item>(items: readonly Item[], shape: readonly number[]): Item[][] {
  const columns = shape.at(-1) ?? 1;
  return Array.from({ length: items.length / columns }, (_, row) =>
    items.slice(row * columns, (row + 1) * columns),
  );
}
