import { formatComplex } from '../../data/complex.ts';
import { dataFormatOf, writeData } from '../../data/data-file.ts';
import { type DataArray, ElementView, elementBytes, fixedFormatOf } from '../../data/elements.ts';
import { formatLanes } from '../../data/format-lanes.ts';
import { LanewiseError, printable } from '../../errors.ts';
import { bytesToHex, hex } from '../../format.ts';
import type { Machine } from '../../machine/machine.ts';
import type { Output } from '../../sweep/difference.ts';
import { checkOutput, type OutputFile } from '../files.ts';
import { about, splitAssignment } from '../flags.ts';
import { printError } from '../output.ts';
import type { Presets } from './presets.ts';
import { bytesOf, parseWhere, type Where } from './where.ts';

const ITEMS_PER_ROW = 16;

/** What a `--dump` shows or saves. */
export interface Dumped {
  readonly path?: string;
  toFile(path: string, wordBits?: number): OutputFile;
  toJson(): object;
  toText(): string;
  /** For a sweep to compare. */
  toOutput(): Output;
}

/** One `--dump`. It is checked when it is made, so that a mistake does not waste a long run. */
export class Dump implements Dumped {
  readonly name: string;
  readonly path?: string;

  private readonly machine: Machine;
  private readonly presets: Presets;
  private readonly argument: string;
  private readonly where: Where;

  constructor(machine: Machine, presets: Presets, text: string, sources: readonly string[]) {
    [this.name, this.path] = splitAssignment(text);
    this.machine = machine;
    this.presets = presets;
    this.argument = `--dump ${text}`;
    this.where = about(this.argument, () => this.check(parseWhere(machine, this.name)));
    if (this.path !== undefined) checkOutput(this.path, sources);
  }

  toFile(path: string, wordBits?: number): OutputFile {
    return about(this.argument, () => {
      const data = this.read();
      warnIfRounded(data, path);
      return { path, contents: writeData(data, dataFormatOf(path), { wordBits }) };
    });
  }

  toJson(): object {
    return about(this.argument, () => {
      const { bytes, type, shape, complex } = this.read();
      return {
        where: this.name,
        type,
        shape,
        bytes: bytesToHex(bytes),
        lanes: type && (complex ? formatComplex : formatLanes)(bytes, type),
      };
    });
  }

  toText(): string {
    return about(this.argument, () => {
      const register = this.register();
      const title = `${printable(this.name.split(':')[0])} =`;
      if (register && !this.where.shape)
        return `${title} ${this.machine.registers.format(register, this.where.type)}`;
      return `${title} ${formatArray(this.read())}`;
    });
  }

  toOutput(): Output {
    return about(this.argument, () => {
      const data = this.read();
      const isRegister = !!this.register();
      const form = isRegister && !data.type ? 'number' : undefined;
      return { ...data, name: this.name, form, scales: isRegister };
    });
  }

  private check(where: Where): Where {
    const { place, shape } = where;
    if (typeof place === 'string' || shape || (place.symbol?.bytesLeft ?? 0) > 0) return where;
    throw new LanewiseError(`say how much to dump, as in ${hex(place.address)}:i32:16`);
  }

  /** The register to dump, unless it stands for the memory that it points at. */
  private register(): string | undefined {
    const { place, shape } = this.where;
    if (typeof place !== 'string') return undefined;
    const isMemory =
      this.presets.isPointer(place) && (shape || this.presets.pointees.get(place)?.size !== undefined);
    return isMemory ? undefined : place;
  }

  private read(): DataArray {
    const { memory, registers } = this.machine;
    const { place, type, shape } = this.where;
    const size = bytesOf(this.where);
    if (typeof place !== 'string') {
      return { bytes: memory.read(place.address, size ?? place.symbol?.bytesLeft ?? 0), type, shape };
    }
    if (this.register()) {
      const bytes = registers.bytes(place);
      if (size && size > bytes.length) throw new LanewiseError(`${place} has only ${bytes.length} bytes`);
      const complex = !type && registers.isComplex(place);
      return { bytes: bytes.subarray(0, size), type: type ?? registers.laneType(place), shape, complex };
    }
    const pointee = this.presets.pointees.get(place) ?? { address: Number(registers.get(place)) };
    if (!memory.regionAt(pointee.address)) {
      throw new LanewiseError(
        `${place} does not point at memory; give it a buffer with --set ${this.name}=0`,
      );
    }
    const bytes = memory.read(pointee.address, size ?? pointee.size ?? 0);
    const keepsLayout = !shape && (type === undefined || type === pointee.type);
    return keepsLayout ? { ...pointee, bytes } : { bytes, type, shape };
  }
}

/** NumPy has no fixed point, and the doubles that stand for it hold only 53 bits. */
export function warnIfRounded({ bytes, type }: DataArray, path: string): void {
  if (!type || !fixedFormatOf(type) || dataFormatOf(path) !== 'npy') return;
  const rawType = `i${8 * elementBytes(type)}`;
  const elements = new ElementView(bytes, type);
  for (let index = 0; index < elements.length; index++) {
    const raw = BigInt(elements.get(index));
    if (BigInt(Number(raw)) === raw) continue;
    const advice = `save as .csv, or as the type ${rawType}, to keep them all`;
    printError(`warning: ${printable(path)}: some values have more bits than a double holds; ${advice}`);
    return;
  }
}

/** A short list on one line. Anything else is a table, with a row for each run of the last index. */
function formatArray({ bytes, type, shape = [], complex }: DataArray): string {
  const items = type
    ? formatLanes(bytes, type)
    : Array.from(bytes, (byte) => bytesToHex(Uint8Array.of(byte)));
  const columns = shape.length > 1 ? shape[shape.length - 1] * (complex ? 2 : 1) : ITEMS_PER_ROW;
  if (items.length <= columns) return type ? `${type} [${items.join(', ')}]` : `bytes ${items.join(' ')}`;
  const width = items.reduce((widest, item) => Math.max(widest, item.length), 0);
  const rows = [`${type ?? 'bytes'} x ${shape.length > 1 ? shape.join('x') : items.length}`];
  for (let start = 0; start < items.length; start += columns) {
    const cells = items.slice(start, start + columns).map((item) => item.padStart(width));
    rows.push(`  ${cells.join(' ')}`);
  }
  return rows.join('\n');
}
