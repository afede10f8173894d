import { LIMITS } from '../../assembler/limits.ts';
import { dataFormatOf, type ReadDataOptions, readData } from '../../data/data-file.ts';
import { type DataArray, hasFractions } from '../../data/elements.ts';
import type { InputFile } from '../../elf/identify.ts';
import { LanewiseError, printable } from '../../errors.ts';
import type { Machine } from '../../machine/machine.ts';
import { MOST_BINARY_BYTES, readInput } from '../files.ts';
import { about, splitAssignment } from '../flags.ts';
import { parseLanes } from '../lanes.ts';
import { printError } from '../output.ts';
import { type BankPlace, parseBankPlace, setBank } from './bank-places.ts';
import { bytesOf, countOf, type MemoryPlace, parseScalar, parseWhere, type Where } from './where.ts';

/** One `--set` or `--load`. */
export interface Preset {
  readonly flag: '--set' | '--load';
  readonly text: string;
}

/** What a pointer register was made to point at. The size is known if it was given a buffer. */
export interface Pointee extends Omit<DataArray, 'bytes'> {
  readonly address: number;
  readonly size?: number;
}

/** Puts values and data into a machine before it runs. */
export class Presets {
  /** By register. Kernels move their pointers, so `--dump` goes by where they started. */
  readonly pointees = new Map<string, Pointee>();

  private readonly machine: Machine;
  private readonly pointerRegisters?: RegExp;
  private readonly readOptions: ReadDataOptions;

  constructor(machine: Machine, pointerRegisters: RegExp | undefined, readOptions: ReadDataOptions) {
    this.machine = machine;
    this.pointerRegisters = pointerRegisters;
    this.readOptions = readOptions;
  }

  isPointer(register: string): boolean {
    return this.pointerRegisters?.test(register) ?? false;
  }

  apply({ flag, text }: Preset): void {
    about(`${flag} ${text}`, () => {
      const [whereText, value] = splitAssignment(text);
      if (!value) throw new LanewiseError(`expected WHERE=${flag === '--set' ? 'VALUE' : 'FILE'}`);
      const bank = parseBankPlace(this.machine.banks, whereText);
      if (bank && flag === '--set') setBank(this.machine.banks, bank, value);
      else if (bank) this.loadBank(bank, value);
      else if (flag === '--set') this.set(parseWhere(this.machine, whereText), value);
      else this.load(parseWhere(this.machine, whereText), value);
    });
  }

  private set(where: Where, value: string): void {
    const { place, shape } = where;
    // Only a lone hex or binary number is the bits of a complex register.
    if (this.takesComplex(where) && !/^0[xb]\w+$/i.test(value)) {
      this.machine.registers.set(place as string, value);
      return;
    }
    const type = where.type ?? this.impliedType(place, value);
    if (type) {
      this.store(place, { bytes: parseLanes(value, type, countOf(where)), type, shape }, shape !== undefined);
      return;
    }
    if (typeof place !== 'string') throw new LanewiseError('memory needs a type, as in count:i32=5');
    const scalar = parseScalar(this.machine, value);
    this.machine.registers.set(place, scalar);
    if (this.isPointer(place)) this.pointees.set(place, { address: Number(scalar) });
  }

  /** A list is lanes of the register's usual type, and a decimal in a float register is a value. */
  private impliedType(place: Where['place'], value: string): Where['type'] {
    const usual = typeof place === 'string' ? this.machine.registers.laneType(place) : undefined;
    const isLanes = value.includes(',') || (usual && hasFractions(usual) && !/^0[xb]/i.test(value));
    return isLanes ? usual : undefined;
  }

  private takesComplex({ place, type }: Where): boolean {
    return !type && typeof place === 'string' && this.machine.registers.isComplex(place);
  }

  private loadBank({ place, type, shape }: BankPlace, path: string): void {
    const file = readDataFile(path);
    this.machine.banks.load(place, file.bytes, file.name, { ...this.readOptions, type, shape });
  }

  private load(where: Where, path: string): void {
    const file = readDataFile(path);
    const complex = this.takesComplex(where);
    const type = complex ? this.machine.registers.laneType(where.place as string) : where.type;
    const data = readData(file.bytes, file.name, { ...this.readOptions, type, complex });
    const { length } = data.bytes;
    const size = bytesOf(where);
    if (size === undefined) {
      this.store(where.place, data, true);
      return;
    }
    if (length > size) throw new LanewiseError(`the file's ${length} bytes of data do not fit in ${size}`);
    if (length < size)
      printError(`warning: ${printable(path)} fills ${length} of ${size} bytes; the rest are 0`);
    const bytes = new Uint8Array(size);
    bytes.set(data.bytes);
    this.store(where.place, { bytes, type: where.type, shape: where.shape }, true);
  }

  private store(place: Where['place'], { bytes, ...layout }: DataArray, mayAllocate: boolean): void {
    const { machine } = this;
    if (typeof place !== 'string') {
      this.write(place, bytes);
    } else if (mayAllocate && this.isPointer(place)) {
      const { address } = machine.alloc(bytes, { name: `the buffer of ${place}` });
      machine.registers.set(place, address);
      this.pointees.set(place, { ...layout, address, size: bytes.length });
    } else {
      machine.registers.set(place, bytes);
      this.pointees.delete(place);
    }
  }

  /** An address that nothing is mapped at gets memory, as a bare-metal program expects. */
  private write({ address, symbol }: MemoryPlace, bytes: Uint8Array): void {
    const { memory } = this.machine;
    if (symbol && bytes.length > symbol.bytesLeft) {
      const room = Math.max(0, symbol.bytesLeft);
      throw new LanewiseError(
        `${bytes.length} bytes do not fit in the ${room} that '${symbol.name}' has room for`,
      );
    }
    if (memory.regionsIn(address, bytes.length).length === 0) memory.map(address, bytes.length);
    memory.write(address, bytes);
  }
}

function readDataFile(path: string): InputFile {
  const isText = ['csv', 'hex'].includes(dataFormatOf(path));
  return readInput(path, isText ? LIMITS.fileBytes : MOST_BINARY_BYTES);
}
