import { type DecodedInstruction, type DisassembledLine, hex, LanewiseError } from '@lanewise/toolkit/isa';
import { FETCH_BYTES, fetchPacketOf } from '../instructions/fetch-address.ts';
import { type Fetched, readFetchPacket } from '../instructions/fetch-packet.ts';
import type { Decoded } from '../instructions/form.ts';
import { syntaxOf } from '../instructions/index.ts';
import type { Constant } from '../instructions/operands.ts';
import { printInstruction } from './print.ts';

/** Assembles text at an address. */
export type Assemble = (source: string, address: number) => Uint8Array;

interface Line {
  readonly member: Fetched;
  readonly text: string;
}

/** One line for each instruction and header. What does not decode is shown as data. */
export function* disassemblePackets(
  code: Uint8Array,
  origin: number,
  assemble: Assemble,
): Generator<DisassembledLine> {
  for (const packet of executePackets(code, origin)) {
    let isExact: boolean | undefined;
    for (const { member, text } of packet) {
      const { address, length, decoded } = member;
      yield {
        address,
        bytes: code.subarray(address - origin, address - origin + length),
        text,
        instruction: decoded && describe(decoded, text, length),
        get exactText() {
          isExact ??= reassembles(packet, assemble);
          return isExact || !decoded ? text : `${asData(member)} ; ${text}`;
        },
      };
    }
  }
  const stray = (origin + code.length) % 2 === 1 ? code.subarray(-1) : [];
  if (stray.length > 0)
    yield { address: origin + code.length - 1, bytes: code.subarray(-1), text: `.byte ${hex(stray[0], 2)}` };
}

function* executePackets(code: Uint8Array, origin: number): Generator<Line[]> {
  if (origin % 2 !== 0) throw new LanewiseError(`code cannot start at the odd address ${hex(origin)}`);
  let packet: Line[] = [];
  let interval = 1;
  for (let start = origin; start < origin + code.length; start = fetchPacketOf(start) + FETCH_BYTES) {
    const bytes = code.subarray(start - origin, fetchPacketOf(start) + FETCH_BYTES - origin);
    for (const member of readFetchPacket(bytes, start)) {
      const { address, decoded, isHeader, isParallel } = member;
      if (decoded?.form.mnemonic.startsWith('sploop')) interval = (decoded.operands[0] as Constant).value;
      const bars = packet.some((line) => line.member.decoded) ? '|| ' : '';
      const text = decoded ? bars + printInstruction(decoded, address, interval) : asData(member);
      packet.push({ member, text: isHeader ? `${text} ; fetch packet header` : text });
      if (isHeader ? packet.length > 1 : isParallel && decoded) continue;
      yield packet;
      packet = [];
    }
  }
  if (packet.length > 0) yield packet;
}

function asData({ bits, length }: Fetched): string {
  return `${length === 2 ? '.half' : '.word'} ${hex(bits, 2 * length)}`;
}

function describe({ form, fields, operands }: Decoded, text: string, length: number): DecodedInstruction {
  const [first] = operands;
  const target = first?.kind === 'constant' && first.isAddress ? first.value : undefined;
  return {
    mnemonic: form.mnemonic,
    text,
    length,
    syntax: syntaxOf(form),
    summary: form.summary,
    features: [],
    fields,
    target,
  };
}

/** The assembler makes no compact code, and some instructions have more than one encoding. */
function reassembles(packet: readonly Line[], assemble: Assemble): boolean {
  if (packet.some(({ member }) => !member.decoded || member.length === 2)) return false;
  // A loop's SPLOOP may be compact, and so reach the assembler only as data.
  if (
    packet.some(
      ({ member: { decoded } }) => decoded?.form.mnemonic === 'spkernel' && decoded.fields.fstg_fcyc,
    )
  )
    return false;
  try {
    const code = assemble(packet.map(({ text }) => `\t${text}`).join('\n'), packet[0].member.address);
    const words = new DataView(code.buffer, code.byteOffset);
    return packet.every(({ member }, index) => words.getUint32(4 * index, true) === member.bits);
  } catch (error) {
    if (error instanceof LanewiseError) return false;
    throw error;
  }
}
