import { LanewiseError } from './errors.ts';

/** `0x` and the value in lower-case hex, padded to `digits`. */
export function hex(value: number | bigint, digits = 0): string {
  return `0x${value.toString(16).padStart(digits, '0')}`;
}

/** Bare hex in address order. */
export function bytesToHex(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += byte.toString(16).padStart(2, '0');
  return text;
}

/** Reads bare hex in address order. Blanks are ignored. */
export function hexToBytes(text: string): Uint8Array {
  const digits = text.replace(/\s+/g, '');
  const stray = /[^0-9a-f]/i.exec(digits);
  if (stray) throw new LanewiseError(`${JSON.stringify(stray[0])} is not a hex digit`);
  if (digits.length % 2 !== 0) {
    throw new LanewiseError(`${digits.length} hex digits do not make whole bytes`);
  }
  const bytes = new Uint8Array(digits.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = Number.parseInt(digits.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}

/** The unsigned value of little-endian bytes. */
export function bytesToValue(bytes: Uint8Array): bigint {
  return BigInt(`0x0${bytesToHex(bytes.slice().reverse())}`);
}

/** The low `length` bytes of a value, little-endian. */
export function valueToBytes(value: bigint, length: number): Uint8Array {
  const words = new BigUint64Array(Math.ceil(length / 8));
  for (let i = 0, rest = value; i < words.length; i++, rest >>= 64n) words[i] = rest;
  const bytes = new Uint8Array(words.buffer);
  return length === bytes.length ? bytes : bytes.slice(0, length);
}

/** A size as people write it, such as `64 MiB`. */
export function byteSize(bytes: number): string {
  const units = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB'];
  let unit = 0;
  while (unit < units.length - 1 && bytes >= 1024 ** (unit + 1)) unit++;
  return `${Number((bytes / 1024 ** unit).toFixed(1))} ${units[unit]}`;
}
