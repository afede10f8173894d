// `--watch` and `--dump`: pcore variables by name.

import {
  type DataArray,
  dataFormatOf,
  didYouMean,
  LanewiseError,
  printable,
  writeData,
} from '@lanewise/toolkit/isa';
import type { Chip } from '../machine/chip.ts';
import type { VariableView } from '../machine/inspect.ts';
import { elementCount } from '../pcore/layout.ts';
import type { PcoreProgram } from '../pcore/program.ts';

/** `[HART:]NAME[PCORE][THREAD]...`, where the indices narrow it from the left. */
export class Selection {
  /** Undefined for whichever hart is running. */
  readonly hart?: number;
  readonly name: string;
  private readonly indices: readonly number[];
  private readonly text: string;

  constructor(text: string, programs: readonly PcoreProgram[]) {
    const [, hart, name = '', indices = ''] =
      /^(?:([01]):)?([A-Za-z_][\w:.]*)((?:\[\d+\])*)$/.exec(text) ?? [];
    const known = ['_VMASK', ...programs.flatMap((program) => program.variableNames)];
    if (!known.includes(name)) {
      const hint = didYouMean(name, known) || '; name one as class::member or class::operator.parameter';
      throw new LanewiseError(printable(`there is no pcore variable '${text}'${hint}`));
    }
    this.hart = hart === undefined ? undefined : Number(hart);
    this.name = name;
    this.indices = indices.match(/\d+/g)?.map(Number) ?? [];
    this.text = text;
  }

  isLoaded({ program }: Chip): boolean {
    return this.name === '_VMASK' || !!program?.findVariable(this.name);
  }

  read(chip: Chip, hart = this.hart ?? 0): VariableView {
    const { shape, isShared, values } = chip.inspect(this.name, hart);
    if (this.indices.some((index, i) => !(index < shape[i]))) {
      throw new LanewiseError(`'${this.text}' is outside the variable, whose shape is ${shape.join(' x ')}`);
    }
    const rest = shape.slice(this.indices.length);
    const start =
      this.indices.reduce((position, index, i) => position * shape[i] + index, 0) * elementCount(rest);
    return { shape: rest, isShared, values: values.slice(start, start + elementCount(rest)) };
  }

  /** One line for each run along the last dimension, leaving out those that are as in `before`. */
  lines({ shape, values }: VariableView, before?: VariableView['values']): string[] {
    const width = shape.at(-1) ?? 1;
    const lines: string[] = [];
    for (let start = 0; start < values.length; start += width) {
      const row = values.subarray(start, start + width);
      if (before && row.every((value, i) => value === before[start + i])) continue;
      const position = shape
        .slice(0, -1)
        .map((size, i) => Math.floor(start / elementCount(shape.slice(i + 1))) % size);
      const subscripts = [...this.indices, ...position].map((index) => `[${index}]`).join('');
      lines.push(`${this.name}${subscripts} = ${row.join(' ')}`);
    }
    return lines;
  }
}

/** Gives the rows that have changed since it was last asked. */
export function watcher(selection: Selection): (chip: Chip) => string[] {
  const seen: VariableView['values'][] = [];
  return (chip) => {
    const { hart } = chip;
    if (!selection.isLoaded(chip) || hart !== (selection.hart ?? hart)) return [];
    const view = selection.read(chip, hart);
    const lines = selection.lines(view, seen[hart] ?? new Int32Array(view.values.length));
    seen[hart] = view.values;
    return lines;
  };
}

export function asData({ shape, values }: VariableView): DataArray {
  return { bytes: new Uint8Array(values.buffer), type: values instanceof Int32Array ? 'i32' : 'i16', shape };
}

export function fileContents(view: VariableView, path: string): Uint8Array | string {
  return writeData(asData(view), dataFormatOf(path));
}
