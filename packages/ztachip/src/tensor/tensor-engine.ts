import { LanewiseError } from '@lanewise/toolkit';
import type { PcoreState } from '../engine/state.ts';
import { MEM_ELEMENTS, REMAP_TABLES, SCRATCH_BYTES } from '../hardware.ts';
import type { PcoreProgram } from '../pcore/program.ts';
import type { Access } from './hazards.ts';
import type { Mover } from './mover.ts';
import { DATA_VALUES } from './remap.ts';
import { memStore, pcoreStore, type Store, scratchStore } from './store.ts';
import { type DataType, type Tensor, TYPE_CODES } from './tensor.ts';
import { type Walk, walkArray, walkPcore } from './walk.ts';

/** What a transfer did. */
export interface Moved {
  readonly read?: Access;
  readonly write: Access;
  readonly padded: number;
  readonly dropped: number;
}

const NO_TABLE = new Int16Array(DATA_VALUES);

export class TensorEngine {
  /** The output of each loaded table for every input. */
  remaps: readonly Int16Array[] = [];
  private readonly state: PcoreState;
  private readonly pcores: number;
  private readonly mover: Mover;
  private readonly scratch = new ArrayBuffer(SCRATCH_BYTES);
  private buffer = new Int16Array(0);

  constructor(state: PcoreState, pcores: number, mover: Mover) {
    this.state = state;
    this.pcores = pcores;
    this.mover = mover;
  }

  /** The whole source is read before anything is written. */
  transfer(destination: Tensor, source: Tensor | number, hart: number, program?: PcoreProgram): Moved {
    const from = typeof source === 'number' ? undefined : source;
    const type = commonType(destination, from);
    const writing = this.walk(destination, type, false, program);
    if (writing.count > MEM_ELEMENTS) {
      throw new LanewiseError(
        `a transfer can move ${MEM_ELEMENTS} elements, and this one has ${writing.count}`,
      );
    }
    if (this.buffer.length < writing.count) this.buffer = new Int16Array(writing.count);
    const bus = this.buffer.subarray(0, writing.count);
    const write = { walk: writing, store: this.storeOf(writing, hart), count: bus.length };

    let read: Access | undefined;
    let padded = 0;
    if (from) {
      const walk = this.walk(from, type, true, program);
      if (walk.copies.length > 1) throw new LanewiseError("a source cannot have '*' for a pcore");
      read = { walk, store: this.storeOf(walk, hart), count: Math.min(walk.count, bus.length) };
      padded = this.fetch(read, bus);
    } else {
      bus.fill(source as number);
    }

    const remap = this.remapOf(destination) ?? (from && this.remapOf(from));
    const isInbound = destination.space === 'PCORE';
    if (isInbound && destination.concurrent) this.passThroughScratch(bus, type, hart);
    if (isInbound || remap) this.mover.convert(bus, isInbound ? type : 'INT16', remap);
    if (from?.space === 'PCORE' && from.concurrent) this.passThroughScratch(bus, type, hart);
    const dropped = bus.length > 0 ? this.mover.scatter(writing, write.store, bus) : 0;
    return { read, write, padded, dropped };
  }

  /** The destination sets the length. A short source goes on with padding, or under REPEAT starts again. */
  private fetch({ walk, store, count }: Access, bus: Int16Array): number {
    const { space, repeat, pad: given = 0 } = walk.tensor;
    // From a pcore, the low byte of the pad is used for both bytes.
    const pad = space === 'PCORE' ? (given & 0xff) * 0x101 : given;
    const padded =
      count > 0 ? this.mover.gather(walk, store, pad, count < bus.length ? bus.subarray(0, count) : bus) : 0;
    if (!repeat || count === 0) {
      bus.fill(pad, count);
      return padded + bus.length - count;
    }
    for (let filled = count; filled < bus.length; filled *= 2) bus.copyWithin(filled, 0, filled);
    return padded;
  }

  /** CONCURRENT is two transfers, which meet at address 0 of SCRATCH. */
  private passThroughScratch(bus: Int16Array, type: DataType, hart: number): void {
    const { cells } = scratchStore(this.scratch, type, hart);
    for (let done = 0; done < bus.length; done += cells.length)
      cells.set(bus.subarray(done, done + cells.length));
  }

  private remapOf(tensor: Tensor): Int16Array | undefined {
    if (tensor.space !== 'PCORE' || tensor.remap === undefined || tensor.remap < 0) return undefined;
    return this.remaps[tensor.remap & (REMAP_TABLES - 1)] ?? NO_TABLE;
  }

  private walk(tensor: Tensor, type: DataType, isSource: boolean, program?: PcoreProgram): Walk {
    if (tensor.space !== 'PCORE') return walkArray(tensor, type, isSource);
    if (!program) throw new LanewiseError('no pcore program is loaded');
    return walkPcore(tensor, type, program.data(tensor.variable), this.pcores);
  }

  private storeOf({ tensor, type, variable }: Walk, hart: number): Store {
    if (tensor.space === 'MEM') return memStore(tensor.data, type);
    if (tensor.space === 'SCRATCH') return scratchStore(this.scratch, type, hart);
    return pcoreStore(this.state.words[hart], variable?.space === 'shared', this.pcores);
  }
}

function commonType(destination: Tensor, source?: Tensor): DataType {
  const type = destination.type ?? source?.type ?? 'INT16';
  if (!Object.hasOwn(TYPE_CODES, type))
    throw new LanewiseError('the type of a tensor must be INT16, INT8 or UINT8');
  if (type === (source?.type ?? type)) return type;
  throw new LanewiseError(`both sides of a transfer must have one type, not ${type} and ${source?.type}`);
}
