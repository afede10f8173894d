import { formatComplex, parseComplexList } from '../../data/complex.ts';
import { dataFormatOf, writeData } from '../../data/data-file.ts';
import { type DataArray, type ElementType, itemBytes } from '../../data/elements.ts';
import { LanewiseError, printable } from '../../errors.ts';
import { bytesToHex } from '../../format.ts';
import type { Banks } from '../../machine/banks.ts';
import type { Output } from '../../sweep/difference.ts';
import { checkOutput, type OutputFile } from '../files.ts';
import { about, splitAssignment } from '../flags.ts';
import { type Dumped, warnIfRounded } from './dumps.ts';
import { parseShape, parseType } from './where.ts';

/** A parsed `BANK[:ROW:COLUMN][:TYPE][:COUNT]`. */
export interface BankPlace {
  readonly place: string;
  readonly type?: ElementType;
  readonly shape?: readonly number[];
}

/** A larger bank is not printed unless it is asked for. */
const MOST_ITEMS_SHOWN = 1024;

/** Undefined unless the text starts with a bank's name, or with one that has a wrong number. */
export function parseBankPlace(banks: Banks, text: string): BankPlace | undefined {
  const family = (name: string): string => name.toLowerCase().replace(/\d*(:.*)?$/s, '');
  if (!banks.names.some((name) => family(name) === family(text))) return undefined;
  const [, place, type, count] = /^(\w+(?::\d+:\d+)?)(?::([a-z][\w.]*))?(?::(\w+))?$/i.exec(text) ?? [];
  if (!place) throw new LanewiseError('expected BANK[:ROW:COLUMN][:TYPE][:COUNT]');
  return { place, type: type ? parseType(type) : undefined, shape: count ? parseShape(count) : undefined };
}

/** Values run along the row, or fill the shape. A single one is repeated all through it. */
export function setBank(banks: Banks, { place, type, shape }: BankPlace, text: string): void {
  const target = banks.read(place, shape ?? [1], type);
  const values = parseComplexList(text, target.type);
  const size = itemBytes(target.type, true);
  if (!shape || values.length !== size) {
    banks.write(place, values, shape);
    return;
  }
  for (let at = 0; at < target.bytes.length; at += size) target.bytes.set(values, at);
  banks.write(place, target.bytes, shape);
}

/** One `--dump` of a bank. */
export class BankDump implements Dumped {
  readonly name: string;
  readonly path?: string;

  private readonly banks: Banks;
  private readonly where: BankPlace;

  private constructor(banks: Banks, where: BankPlace, text: string) {
    [this.name, this.path] = splitAssignment(text);
    this.banks = banks;
    this.where = where;
  }

  /** Undefined if the text names no bank. A mistake is found now, before the run. */
  static parse(banks: Banks, text: string, sources: readonly string[]): BankDump | undefined {
    const [name, path] = splitAssignment(text);
    const where = about(`--dump ${text}`, () => parseBankPlace(banks, name));
    if (!where) return undefined;
    const dump = new BankDump(banks, where, text);
    about(`--dump ${text}`, () => dump.read());
    if (path !== undefined) checkOutput(path, sources);
    return dump;
  }

  toFile(path: string, wordBits?: number): OutputFile {
    const data = this.read();
    warnIfRounded(data, path);
    return { path, contents: writeData(data, dataFormatOf(path), { wordBits }) };
  }

  toJson(): object {
    const { bytes, type, shape } = this.read();
    return { where: this.name, type, shape, bytes: bytesToHex(bytes), lanes: formatComplex(bytes, type) };
  }

  toText(): string {
    return describeBank(this.banks, this.where);
  }

  /** With no shape, the zeros that fill the rest of a bank are left out, since its size may vary. */
  toOutput(): Output {
    const { place, shape = this.banks.usedShape(place), type } = this.where;
    return { ...this.banks.read(place, shape, type), name: this.name };
  }

  private read(): Required<DataArray> {
    const { place, shape, type } = this.where;
    return this.banks.read(place, shape, type);
  }
}

function describeBank(banks: Banks, { place, type, shape }: BankPlace): string {
  const shown = shape ?? banks.usedShape(place);
  const isWhole = shape || String(shown) === String(banks.read(place).shape);
  const title = `${printable(place)} = ${shown.length === 1 ? `1x${shown}` : shown.join('x')}${isWhole ? '' : ', and the rest is 0'}`;
  return [title, ...banks.format(place, shown, type).map((row) => `  ${row}`)].join('\n');
}

/** Remembers the banks. The function that it returns describes those that have changed since. */
export function watchBanks(banks: Banks): () => string[] {
  const before = banks.names.map((name) => banks.read(name).bytes);
  return () =>
    banks.names
      .filter((name, index) => Buffer.compare(before[index], banks.read(name).bytes) !== 0)
      .map((place) => {
        const [rows, columns] = banks.usedShape(place);
        if (rows * columns <= MOST_ITEMS_SHOWN) return describeBank(banks, { place });
        return `${place} has changed; see it with --dump ${place}`;
      });
}
