import { hex, type Memory, Trap } from '@lanewise/toolkit/isa';
import { FETCH_BYTES, fetchPacketOf } from '../instructions/fetch-address.ts';
import { type Fetched, readFetchPacket } from '../instructions/fetch-packet.ts';
import type { Behaviour, Decoded, KernelEnd, LoopKind } from '../instructions/form.ts';
import { crossedRegisters, type Predicate, unitNumber } from '../instructions/operands.ts';
import type { Task } from './task.ts';

export const MOST_PARALLEL = 8;

/** The NOP cycles that a header's PROT bit adds after a load. */
const PROTECTED_LOAD_NOPS = 4;

/** An instruction at its address, ready to issue. */
export interface Operation {
  readonly address: number;
  readonly decoded: Decoded;
  readonly behaviour: Behaviour;
  /** Its bit in an SPMASK, or 0 if it has no unit. */
  readonly unitMask: number;
  readonly crossReads: readonly number[];
  readonly task?: Task;
}

export interface LoopStart {
  readonly address: number;
  readonly kind: LoopKind;
  readonly interval: number;
  readonly condition?: Predicate;
}

/** The instructions that issue in one cycle. */
export interface Packet {
  readonly address: number;
  readonly next: number;
  readonly operations: readonly Operation[];
  /** Those that a loop buffer would record. The others run once. */
  readonly recorded: readonly Operation[];
  /** The idle cycles that follow it. */
  readonly nops: number;
  /** The units on which SPMASK silences the loop buffer. */
  readonly mask: number;
  readonly asksForReload: boolean;
  readonly loopStart?: LoopStart;
  readonly kernel?: KernelEnd;
}

/** Decodes the execute packets in a guest's memory, each once. */
export class Packets {
  private readonly memory: Memory;
  private readonly fetchPackets = new Map<number, readonly Fetched[]>();
  private readonly packets = new Map<number, Packet>();

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** Traps if there is none. */
  at(address: number): Packet {
    let packet = this.packets.get(address);
    if (!packet) {
      packet = this.read(address);
      this.packets.set(address, packet);
    }
    return packet;
  }

  operationAt(address: number): Operation {
    return this.at(address).operations[0];
  }

  holdsCodeIn(start: number, end: number): boolean {
    if (end - start > FETCH_BYTES) {
      return [...this.fetchPackets.keys()].some((address) => address < end && address + FETCH_BYTES > start);
    }
    return this.fetchPackets.has(fetchPacketOf(start)) || this.fetchPackets.has(fetchPacketOf(end - 1));
  }

  clear(): void {
    this.fetchPackets.clear();
    this.packets.clear();
  }

  private read(address: number): Packet {
    const members: Fetched[] = [];
    let next = address;
    while (members.at(-1)?.isParallel ?? true) {
      const member = this.fetch(next);
      next += member.length;
      if (member.isHeader) continue;
      if (members.push(member) > MOST_PARALLEL) {
        throw new Trap(
          'illegal-instruction',
          `an execute packet has more than ${MOST_PARALLEL} instructions`,
        );
      }
    }
    if (next % FETCH_BYTES !== 0 && this.fetch(next).isHeader) next += this.fetch(next).length;
    return assemblePacket(address, next, members);
  }

  private fetch(address: number): Fetched {
    const found = this.fetchPacketAt(address).find((member) => member.address === address);
    if (found) return found;
    throw new Trap('memory', `instruction fetch at ${hex(address)}: this is the middle of an instruction`);
  }

  private fetchPacketAt(address: number): readonly Fetched[] {
    const start = fetchPacketOf(address);
    let members = this.fetchPackets.get(start);
    if (!members) {
      this.memory.fetch(address, 1);
      const offset = this.memory.fetch(start, FETCH_BYTES);
      members = readFetchPacket(this.memory.linear.subarray(offset, offset + FETCH_BYTES), start);
      this.fetchPackets.set(start, members);
    }
    return members;
  }
}

function assemblePacket(address: number, next: number, members: readonly Fetched[]): Packet {
  const operations = members.map((member) => bind(member, next));
  const behaviours = operations.map(({ behaviour }) => behaviour);
  const mask = behaviours.reduce((units, behaviour) => units | (behaviour.mask ?? 0), 0);
  const nops = behaviours.map(({ nops = 0, access }, index) => {
    return access?.kind === 'load' && members[index].protectsLoads ? PROTECTED_LOAD_NOPS : nops;
  });
  const start = operations.find(({ behaviour }) => behaviour.loop);
  return {
    address,
    next,
    operations,
    recorded: operations.filter(({ unitMask, behaviour }) => unitMask & ~mask && !behaviour.branch),
    nops: Math.max(...nops),
    mask,
    asksForReload: behaviours.some(({ asksForReload }) => asksForReload),
    loopStart: start?.behaviour.loop && {
      ...start.behaviour.loop,
      address: start.address,
      condition: start.decoded.predicate,
    },
    kernel: behaviours.find(({ kernel }) => kernel)?.kernel,
  };
}

function bind({ address, length, bits, decoded }: Fetched, nextPacket: number): Operation {
  if (!decoded) {
    const word = `${length === 2 ? 'halfword' : 'word'} ${hex(bits, 2 * length)}`;
    throw new Trap('illegal-instruction', `the ${word} at ${hex(address)} is not a known instruction`);
  }
  const { form, unit, predicate } = decoded;
  const behaviour = form.bind(decoded, { address, nextPacket });
  const { action } = behaviour;
  return {
    address,
    decoded,
    behaviour,
    unitMask: unit ? 1 << unitNumber(unit) : 0,
    crossReads: crossedRegisters(decoded),
    // An instruction that reads late carries its own predicate along.
    task: action && { action, predicate: behaviour.late ? undefined : predicate, mnemonic: form.mnemonic },
  };
}
