// The framing of gdb's remote protocol. Packets are strings with one character for each byte.

/** What gdb is told that it may send. The largest register, in hex, must fit. */
export const MOST_PACKET_BYTES = 2 ** 18;

const INTERRUPT = '\x03';
const ESCAPE_BIT = 0x20;

export type Received =
  | { readonly kind: 'packet'; readonly packet: string }
  | { readonly kind: 'corrupt' | 'interrupt' | 'resend' };

/** Cuts a stream into packets. Stray bytes between them are dropped. */
export class PacketReader {
  /** What has followed a `$`, while a packet is open. */
  private open?: string;
  private checksum?: string;

  *read(chunk: string): Generator<Received> {
    for (const character of chunk) {
      const received = this.take(character);
      if (received) yield received;
    }
  }

  private take(character: string): Received | undefined {
    if (character === '$') {
      [this.open, this.checksum] = ['', undefined];
    } else if (this.open === undefined) {
      if (character === INTERRUPT) return { kind: 'interrupt' };
      if (character === '-') return { kind: 'resend' };
    } else if (this.checksum !== undefined) {
      this.checksum += character;
      if (this.checksum.length === 2) return this.close(this.open, this.checksum);
    } else if (character === '#') {
      this.checksum = '';
    } else if (this.open.length <= MOST_PACKET_BYTES) {
      this.open += character;
    }
    return undefined;
  }

  private close(packet: string, checksum: string): Received {
    this.open = undefined;
    const isSound = packet.length <= MOST_PACKET_BYTES && checksum.toLowerCase() === checksumOf(packet);
    return isSound ? { kind: 'packet', packet } : { kind: 'corrupt' };
  }
}

export function framed(packet: string): string {
  return `$${packet}#${checksumOf(packet)}`;
}

function checksumOf(packet: string): string {
  let sum = 0;
  for (let i = 0; i < packet.length; i++) sum += packet.charCodeAt(i);
  return hexByte(sum & 0xff);
}

export function hexByte(value: number): string {
  return value.toString(16).padStart(2, '0');
}

export function toHex(data: Uint8Array | string): string {
  return Buffer.from(data).toString('hex');
}

export function toBinary(bytes: Uint8Array): string {
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/[#$}*]/g, (character) => `}${flipped(character)}`);
}

export function fromBinary(text: string): Uint8Array {
  return Buffer.from(
    text.replace(/\}(.)/gs, (_, character) => flipped(character)),
    'latin1',
  );
}

function flipped(character: string): string {
  return String.fromCharCode(character.charCodeAt(0) ^ ESCAPE_BIT);
}

/** A request that makes no sense. It is answered with an error. */
export class BadPacket extends Error {}

export function fromHex(text: string): Uint8Array {
  if (text.length % 2 !== 0 || /[^\da-f]/i.test(text)) throw new BadPacket();
  return Buffer.from(text, 'hex');
}

/** The `count` hex numbers in a list such as `1000,4`. */
export function hexNumbers(text: string, count: number): number[] {
  const items = text.split(',');
  if (items.length !== count || !items.every((item) => /^[\da-f]{1,16}$/i.test(item))) throw new BadPacket();
  return items.map((item) => Number.parseInt(item, 16));
}
