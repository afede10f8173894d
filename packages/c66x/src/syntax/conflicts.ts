// What the hardware cannot do in one cycle.

import { BRANCH_DELAY_SLOTS } from '../instructions/branch.ts';
import type { Behaviour, Decoded } from '../instructions/form.ts';
import { crossedRegisters, type Predicate, unitNumber } from '../instructions/operands.ts';
import { overlap, type Write } from '../pipeline/task.ts';
import { GENERAL_REGISTERS, registerName, UNIT_NAMES } from '../state.ts';

/** The units of one side that can read the same operand over its cross path together. */
const MOST_SHARING_A_PATH = 2;

/** A .M unit can deliver two results together if they fit in 128 bits. */
const M_PORT_WORDS = 4;

function behaviourOf(instruction: Decoded): Behaviour {
  return instruction.form.bind(instruction, { address: 0, nextPacket: 0 });
}

function nameOf({ form }: Decoded): string {
  return form.mnemonic.toUpperCase();
}

/** Why an instruction cannot join the others of its packet. */
export function conflictWith(instruction: Decoded, others: readonly Decoded[]): string | undefined {
  const { unit } = instruction;
  if (!unit) return undefined;
  const sameUnit = others.find((other) => other.unit && unitNumber(other.unit) === unitNumber(unit));
  if (sameUnit)
    return `unit conflict: ${nameOf(sameUnit)} already has .${UNIT_NAMES[unitNumber(unit)]} in this packet`;

  const crossed = crossedRegisters(instruction);
  const sharing = others.filter(
    (other) => other.unit?.side === unit.side && crossedRegisters(other).length > 0,
  );
  if (crossed.length === 0 || sharing.length === 0) return undefined;
  const path = `cross-path conflict: ${unit.side + 1}X`;
  const carried = crossedRegisters(sharing[0]);
  if (String(carried) !== String(crossed)) {
    return `${path} already carries ${carried.map(registerName).reverse().join(':')} for ${nameOf(sharing[0])}`;
  }
  return sharing.length >= MOST_SHARING_A_PATH
    ? `${path} can serve only ${MOST_SHARING_A_PATH} units`
    : undefined;
}

/** A result that is on its way, or a unit that is still busy. `cycle` counts from the current packet. */
interface Claim {
  readonly instruction: Decoded;
  readonly cycle: number;
}

type Result = Claim & Write;

export interface Hazard {
  /** The instruction's place in its packet. */
  readonly index: number;
  readonly message: string;
}

/** Follows straight-line code, for conflicts that depend on predicates or on earlier packets. */
export class Hazards {
  private results: Result[] = [];
  private busy: Claim[] = [];
  /** The cycles until a branch may land, after which the packets before no longer count. */
  private branches: number[] = [];

  /** Takes the next packet. */
  check(packet: readonly Decoded[]): Hazard[] {
    const behaviours = packet.map(behaviourOf);
    const hazards = packet.flatMap((instruction, index) => {
      const results = resultsOf(instruction, behaviours[index]);
      const message =
        this.unitHazard(instruction, behaviours[index]) ??
        pathHazard(packet, behaviours, index) ??
        results.map((result) => this.writeHazard(result)).find(Boolean);
      this.results.push(...results);
      return message ? [{ index, message }] : [];
    });
    for (const [index, { busy = 1, branch, kernel }] of behaviours.entries()) {
      this.busy.push({ instruction: packet[index], cycle: busy - 1 });
      if (branch) this.branches.push(BRANCH_DELAY_SLOTS);
      if (kernel) this.branches.push(0);
    }
    this.advance(1 + Math.max(...behaviours.map(({ nops = 0 }) => nops)));
    return hazards;
  }

  private unitHazard({ unit, predicate }: Decoded, { busy = 1 }: Behaviour): string | undefined {
    const holder = this.busy.find(({ instruction: other, cycle }) => {
      // TI's compiler issues short instructions in the last cycle of an MPYSPDP.
      if (other.form.mnemonic === 'mpyspdp' && cycle === 0 && busy === 1) return false;
      return (
        unit &&
        other.unit &&
        unitNumber(other.unit) === unitNumber(unit) &&
        runTogether(predicate, other.predicate)
      );
    });
    return (
      unit &&
      holder &&
      `unit conflict: .${UNIT_NAMES[unitNumber(unit)]} is still busy with ${nameOf(holder.instruction)}`
    );
  }

  private writeHazard(result: Result): string | undefined {
    const { register, instruction } = result;
    for (const other of this.results) {
      if (other.cycle !== result.cycle || !runTogether(instruction.predicate, other.instruction.predicate))
        continue;
      if (overlap(result, other)) {
        const name = registerName(Math.max(register, other.register));
        return `write conflict: ${nameOf(other.instruction)} writes ${name} in the same cycle`;
      }
      if (sharesPort(result, other)) {
        const unit = UNIT_NAMES[unitNumber(instruction.unit as NonNullable<Decoded['unit']>)];
        return `write-port conflict: the result of ${nameOf(other.instruction)} leaves .${unit} in the same cycle`;
      }
    }
    return undefined;
  }

  private advance(cycles: number): void {
    const later = <Item extends Claim>(claims: Item[]): Item[] => {
      const hasBranched = this.branches.some((slots) => slots < cycles);
      return hasBranched
        ? []
        : claims.map((it) => ({ ...it, cycle: it.cycle - cycles })).filter(({ cycle }) => cycle >= 0);
    };
    this.results = later(this.results);
    this.busy = later(this.busy);
    this.branches = this.branches.map((slots) => slots - cycles).filter((slots) => slots >= 0);
  }
}

function resultsOf(instruction: Decoded, { action, late }: Behaviour): Result[] {
  const writes = (late?.task.action ?? action)?.writes ?? [];
  return writes
    .filter(({ register }) => register < GENERAL_REGISTERS)
    .map((write) => ({ ...write, instruction, cycle: write.delay + (late?.after ?? 0) }));
}

/** Two different predicates may well exclude each other. */
function runTogether(first?: Predicate, second?: Predicate): boolean {
  return !first || !second || (first.register === second.register && first.isNegated === second.isNegated);
}

/** Loads have paths of their own. */
function sharesPort(first: Result, second: Result): boolean {
  const [x, y] = [first.instruction.unit, second.instruction.unit];
  if (!x || !y || x.kind === 'D' || unitNumber(x) !== unitNumber(y)) return false;
  return x.kind !== 'M' || first.words + second.words > M_PORT_WORDS;
}

function pathHazard(
  packet: readonly Decoded[],
  behaviours: readonly Behaviour[],
  index: number,
): string | undefined {
  const { access } = behaviours[index];
  const earlier = behaviours.findIndex((other) => other.access);
  if (!access || earlier === index) return undefined;
  if (access.isNonaligned || behaviours[earlier].access?.isNonaligned) {
    return 'data-path conflict: a nonaligned access needs both T1 and T2';
  }
  const side = packet[index].unit?.dataSide as number;
  return packet[earlier].unit?.dataSide === side
    ? `data-path conflict: ${nameOf(packet[earlier])} already has T${side + 1}`
    : undefined;
}
