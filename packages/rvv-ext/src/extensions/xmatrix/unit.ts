import { observer } from '@lanewise/numerics/internal';
import { tabulate } from '@lanewise/toolkit/isa';
import { type Hart, illegal } from '../../cpu.ts';
import { type Element, type ElementType, readElement, writeElement } from '../../tiles/elements.ts';
import { type Bank, type Dimension, type MatrixLayout, type Role, usableBits } from './layout.ts';
import { type MatrixType, TYPES } from './mtype.ts';

/** The part of a register that the tile sizes select, as elements of one type. */
export class Tile {
  readonly rows: number;
  readonly columns: number;
  readonly type: ElementType;
  private readonly view: DataView;
  private readonly start: number;
  private readonly pitch: number;
  private readonly name: string;

  constructor(view: DataView, bank: Bank, register: number, [rows, columns]: number[], type: ElementType) {
    this.view = view;
    this.start = bank.start + register * bank.size;
    this.pitch = bank.pitch;
    this.name = `${bank.prefix}${register}`;
    this.rows = rows;
    this.columns = columns;
    this.type = type;
  }

  offsetOf(i: number, j: number): number {
    return this.start + i * this.pitch + j * (this.type.bits >> 3);
  }

  get(i: number, j: number): Element {
    return readElement(this.view, this.offsetOf(i, j), this.type);
  }

  set(i: number, j: number, value: Element): void {
    writeElement(this.view, this.offsetOf(i, j), this.type.bits, value);
  }

  /** Sets every element. All are computed before any is written, so a source may be this register. */
  setEach(compute: (i: number, j: number) => Element): void {
    const { bits } = this.type;
    const results = tabulate(this.rows, (i) =>
      tabulate(this.columns, (j) => {
        const result = compute(i, j);
        observer.active?.wrote(this.name, (8 * i * this.pitch) / bits + j, bits);
        return result;
      }),
    );
    for (const [i, row] of results.entries()) for (let j = 0; j < row.length; j++) this.set(i, j, row[j]);
  }
}

/** @internal The matrix registers and CSRs of one hart. */
export class MatrixUnit {
  readonly layout: MatrixLayout;
  private readonly hart: Hart;

  constructor(hart: Hart, layout: MatrixLayout) {
    this.hart = hart;
    this.layout = layout;
  }

  /** An index into `TYPES`, or `MILL`. */
  get typeIndex(): number {
    return this.hart.words[this.layout.type.offset / 4];
  }

  set typeIndex(index: number) {
    this.hart.words[this.layout.type.offset / 4] = index;
  }

  /** Only for use while mill is clear. */
  get type(): MatrixType {
    return TYPES[this.typeIndex];
  }

  size(dimension: Dimension): number {
    return this.hart.words[this.layout.tile[dimension].offset / 4];
  }

  setSize(dimension: Dimension, size: number): void {
    this.hart.words[this.layout.tile[dimension].offset / 4] = size;
  }

  /** The most columns of `bits` bits that a register can hold for a role. */
  capacity(role: Role, bits: number): number {
    return Math.floor(usableBits(this.layout, role, this.type.maccq) / bits);
  }

  /** A register in a role. Traps if the tile sizes do not fit it. */
  tile(role: Role, register: number, type: ElementType): Tile {
    const [rows, columns] = [this.size(role.rows), this.size(role.columns)];
    const name = `${role.bank}${register}`;
    if (rows > this.layout.rows) {
      throw illegal(`tile_${role.rows} is ${rows}, but ${name} has ${this.layout.rows} rows`);
    }
    const capacity = this.capacity(role, type.bits);
    if (columns > capacity) {
      const condition = role.bank === 'acc' && !this.type.maccq ? ' while mtype.maccq is clear' : '';
      throw illegal(
        `tile_${role.columns} is ${columns}, but a row of ${name} holds ${capacity} ` +
          `${type.bits}-bit elements${condition}`,
      );
    }
    return new Tile(this.hart.memory.view, this.layout[role.bank], register, [rows, columns], type);
  }

  clear(role: Role, register: number): void {
    const { start, size } = this.layout[role.bank];
    this.hart.memory.linear.fill(0, start + register * size, start + (register + 1) * size);
  }
}
