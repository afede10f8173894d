import type { Machine, Program } from '../../packages/toolkit/src/index.ts';
import { Random } from '../../packages/toolkit/src/testing.ts';

/** `DEPTH=20 npx vitest ...` tries twenty times as many cases. */
export const DEPTH = Number(process.env.DEPTH ?? 1);

/** `ONLY='^sqadd' npx vitest ...` tries only the forms whose syntax matches. */
export const ONLY = new RegExp(process.env.ONLY ?? '');

export const CODE = 0x10000;
export const DATA = { start: 0x20000, size: 0x20000 };
export const DATA_BYTES = new Random('data').bytes(DATA.size);

export function programOf(code: Uint8Array): Program {
  const text = {
    name: 'code',
    address: CODE,
    bytes: code,
    size: code.length,
    writable: false,
    executable: true,
  };
  return { segments: [text], entry: CODE, end: CODE + code.length, code, symbols: [] };
}

export function mapData(machine: Machine) {
  machine.memory.map(DATA.start, DATA.size);
  machine.memory.write(DATA.start, DATA_BYTES);
  machine.memory.warm(DATA.start, DATA.size);
}

/** Reserving a machine's usual 2 GiB makes V8 collect its whole heap, which takes longer than most tests. */
export const SMALL = { memory: 2 ** 24 };
