import { byteSize, LanewiseError } from '@lanewise/toolkit/isa';
import type { Config } from './config.ts';

export const INSTRUCTION_BYTES = 16;
/** A Q32.32 value. An element is two of them, real part first. */
export const PART_BYTES = 8;
export const ELEMENT_BYTES = 2 * PART_BYTES;
export const REGISTER_COUNT = 8;
export const BANK_COUNT = 4;

const USUAL_BANK_SIDE = 16;
const MOST_BANK_BYTES = 2 ** 30;

/** Elements of a bank, from a first one along its row or down its column. */
export interface Line {
  readonly bank: number;
  readonly row: number;
  readonly column: number;
  readonly direction: 'row' | 'column';
  readonly length: number;
}

/** Where the registers and banks lie in linear memory, where both engines work on them. */
export class StateLayout {
  readonly vlen: number;
  readonly rows: number;
  readonly columns: number;
  readonly vectorBytes: number;
  readonly bankBytes: number;
  readonly bytes: number;

  constructor({ vlen, rows, cols }: Config) {
    const usualSide = Math.max(USUAL_BANK_SIDE, 2 * vlen);
    this.vlen = vlen;
    this.rows = rows ?? usualSide;
    this.columns = cols ?? usualSide;
    this.vectorBytes = vlen * ELEMENT_BYTES;
    this.bankBytes = this.rows * this.columns * ELEMENT_BYTES;
    this.bytes = this.bank(BANK_COUNT);
    if (BANK_COUNT * this.bankBytes > MOST_BANK_BYTES) {
      const need = `banks of ${this.rows} x ${this.columns} elements need ${byteSize(BANK_COUNT * this.bankBytes)}`;
      throw new LanewiseError(
        `${need}, and the limit is ${byteSize(MOST_BANK_BYTES)}; give fewer rows or cols`,
      );
    }
  }

  scalar(n: number): number {
    return n * ELEMENT_BYTES;
  }

  vector(n: number): number {
    return this.scalar(REGISTER_COUNT) + n * this.vectorBytes;
  }

  bank(n: number): number {
    return this.vector(REGISTER_COUNT) + n * this.bankBytes;
  }

  /** The offset of a line's first element, and the bytes from each element to the next. */
  locate({ bank, row, column, direction }: Line): { start: number; stride: number } {
    return {
      start: this.bank(bank) + (row * this.columns + column) * ELEMENT_BYTES,
      stride: (direction === 'row' ? 1 : this.columns) * ELEMENT_BYTES,
    };
  }

  /** Why an access to this line traps, if it does. */
  faultIn({ bank, row, column, direction, length }: Line): string | undefined {
    const lastRow = direction === 'column' ? row + length - 1 : row;
    const lastColumn = direction === 'row' ? column + length - 1 : column;
    if (bank < BANK_COUNT && lastRow < this.rows && lastColumn < this.columns) return undefined;
    const place = `bank${bank}, ${describeRange('row', row, lastRow)}, ${describeRange('column', column, lastColumn)}`;
    if (bank >= BANK_COUNT) return `${place}: there are only banks 0 to ${BANK_COUNT - 1}`;
    return `${place}: the bank has only ${describeRange('row', 0, this.rows - 1)} and ${describeRange('column', 0, this.columns - 1)}`;
  }
}

function describeRange(noun: string, first: number, last: number): string {
  return first === last ? `${noun} ${first}` : `${noun}s ${first} to ${last}`;
}
