import { type Statement, StatementError } from '@lanewise/toolkit/isa';
import { spellingsOf } from '../instructions/aliases.ts';
import { fetchPacketOf } from '../instructions/fetch-address.ts';
import type { Decoded } from '../instructions/form.ts';
import { formsOf, wordOf } from '../instructions/index.ts';
import { joinKernelDelay } from '../instructions/loop.ts';
import { type Constant, constant, unitNumber } from '../instructions/operands.ts';
import { MOST_PARALLEL } from '../pipeline/packets.ts';
import { assignUnits, candidatesFor } from './choose.ts';
import { Hazards } from './conflicts.ts';
import { parsePacket, type Written } from './parse.ts';

/** Assembles the execute packets of one file, in order. */
export class PacketAssembler {
  private readonly hazards = new Hazards();
  /** The interval of the last SPLOOP, which SPKERNEL's encoding depends on. */
  private interval = 1;
  private readonly intervals = new WeakMap<Statement, number>();

  encode(statement: Statement): Uint8Array {
    const isFirstPass = !this.intervals.has(statement);
    const interval = this.intervals.get(statement) ?? this.interval;
    this.intervals.set(statement, interval);

    const written = parsePacket(statement).map((it) =>
      it.mnemonic === 'spkernel' ? withKernelDelay(it, interval) : it,
    );
    if (written.length > MOST_PARALLEL) {
      throw new StatementError(
        `an execute packet holds at most ${MOST_PARALLEL} instructions`,
        written[MOST_PARALLEL].at,
      );
    }
    const candidates = written.map((it, index) => placeAndFit(it, statement, 4 * index));
    const packet = withMask(assignUnits(written, candidates), written);

    if (isFirstPass) this.follow(packet, written, statement);
    const words = packet.map((instruction, index) => wordOf(instruction) + Number(index < packet.length - 1));
    return new Uint8Array(Uint32Array.from(words).buffer);
  }

  private follow(packet: readonly Decoded[], written: readonly Written[], statement: Statement): void {
    const loop = packet.find(({ form }) => form.mnemonic.startsWith('sploop'));
    if (loop) this.interval = (loop.operands[0] as Constant).value;
    for (const { index, message } of this.hazards.check(packet)) statement.warn?.(message, written[index].at);
  }
}

/** Only a branch depends on its own address, and asking for that makes the statement encode again. */
function placeAndFit(written: Written, statement: Statement, distance: number): Decoded[] {
  const here = takesLabel(written.mnemonic, written.operands) ? statement.here() : undefined;
  const operands = written.operands.map((operand, index) => {
    return index === 0 && operand.kind === 'constant' && here?.isKnown === false
      ? { ...operand, isPending: true }
      : operand;
  });
  const fetchAddress = fetchPacketOf(Number(here?.value ?? 0) + distance);
  return candidatesFor({ ...written, operands }, { fetchAddress, hasHeader: false });
}

function takesLabel(mnemonic: string, operands: Written['operands']): boolean {
  const [[name] = ['']] = spellingsOf(mnemonic, operands);
  return formsOf(name).some(({ slots }) => slots[0]?.name === 'label');
}

/** SPKERNEL's two operands share a field. */
function withKernelDelay(written: Written, interval: number): Written {
  const { operands, operandsAt, at } = written;
  if (operands.length > 2 || operands.some(({ kind }) => kind !== 'constant')) {
    throw new StatementError('SPKERNEL takes a stage and a cycle, such as 2,0', at);
  }
  const [stage = 0, cycle = 0] = (operands as Constant[]).map(({ value, isPending }) =>
    isPending ? 0 : value,
  );
  const field = joinKernelDelay(stage, cycle, interval);
  if (typeof field === 'string') throw new StatementError(field, operandsAt[0]);
  return { ...written, operands: [constant(field)] };
}

/** Adds the units of the instructions marked `^` to the packet's SPMASK. */
function withMask(packet: readonly Decoded[], written: readonly Written[]): readonly Decoded[] {
  const first = written.find(({ isMasked }) => isMasked);
  if (!first) return packet;
  const isMask = ({ form }: Decoded): boolean => form.mnemonic.startsWith('spmask');
  if (!packet.some(isMask)) throw new StatementError("'^' needs an SPMASK in the same packet", first.at);
  const marked = packet.reduce(
    (mask, { unit }, index) => mask | (unit && written[index].isMasked ? 1 << unitNumber(unit) : 0),
    0,
  );
  return packet.map((it) =>
    isMask(it) ? { ...it, fields: { ...it.fields, mask: it.fields.mask | marked } } : it,
  );
}
