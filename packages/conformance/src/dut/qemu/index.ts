// A device that runs each execution case as a small Linux program under QEMU's user mode.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  bytesToHex,
  bytesToValue,
  hex,
  hexToBytes,
  LanewiseError,
  valueToBytes,
} from '@lanewise/toolkit/isa';
import { CODE_ADDRESS, DATA_ADDRESS, DATA_BYTES } from '../../cases.ts';
import { messageOf } from '../../failure.ts';
import { PROTOCOL_VERSION, type Request } from '../protocol.ts';
import { executable } from './elf.ts';
import {
  type Guest,
  type GuestMaker,
  HARNESS_ADDRESS,
  memoised,
  RECORD_ADDRESS,
  RECORD_BYTES,
  type Slot,
} from './guest.ts';

const GUESTS = new Map<string, () => Promise<{ guestFor: GuestMaker }>>([
  ['arm-mm', () => import('./arm.ts')],
  ['rvv-ext', () => import('./riscv.ts')],
]);

const TRAPS_BY_SIGNAL = new Map([
  ['SIGILL', 'illegal-instruction'],
  ['SIGSEGV', 'memory'],
  ['SIGBUS', 'memory'],
]);

/** Shorter than the runner's default, so that an endless case does not cost a restart. */
const TIMEOUT_MILLISECONDS = 8000;

/** 0 if the command is not installed. */
const majorVersion = memoised((command: string): number => {
  const { stdout } = spawnSync(command, ['--version'], { encoding: 'utf8' });
  return Number(/version (\d+)/.exec(stdout ?? '')?.[1] ?? 0);
});

/** Answers one line of the protocol. */
export async function answer(line: string): Promise<string> {
  let id = '';
  try {
    const request: Request = JSON.parse(line);
    id = request.id;
    return JSON.stringify({ id, ...(await reply(request)) });
  } catch (error) {
    return JSON.stringify({ id, error: error instanceof SyntaxError ? error.message : messageOf(error) });
  }
}

async function reply(request: Request): Promise<object> {
  const { protocol, kind, target, code, read } = request;
  if (protocol !== PROTOCOL_VERSION)
    throw new LanewiseError(`this adapter speaks protocol ${PROTOCOL_VERSION}`);
  const guest = (await GUESTS.get(target)?.())?.guestFor(request, majorVersion) ?? `QEMU has no ${target}`;
  if (typeof guest === 'string') return { unsupported: guest };
  if (kind !== 'execute' || !code) return { unsupported: 'QEMU only executes machine code' };
  if (majorVersion(guest.command) === 0) return { unsupported: `${guest.command} is not installed` };
  const unknown = read?.regs.find((name) => !guest.slotOf(name));
  if (unknown) return { unsupported: `the QEMU adapter has no register '${unknown}'` };
  return execute(guest, programFor(guest, hexToBytes(code), request), request);
}

function programFor(guest: Guest, code: Uint8Array, { before }: Request): Uint8Array {
  const record = new Uint8Array(RECORD_BYTES);
  for (const [name, text] of Object.entries(before?.regs ?? {})) {
    writeSlot(record, guest.slotOf(name) as Slot, BigInt(text));
  }
  const data = new Uint8Array(DATA_BYTES);
  for (const [key, text] of Object.entries(before?.mem ?? {}))
    data.set(hexToBytes(text), Number(key) - DATA_ADDRESS);
  const back = valueToBytes(BigInt(guest.jump(HARNESS_ADDRESS - CODE_ADDRESS - code.length)), 4);
  return executable(guest.elf, guest.harness.entry, [
    { address: CODE_ADDRESS, bytes: Buffer.concat([code, back]), isCode: true },
    { address: DATA_ADDRESS, bytes: data, isCode: false },
    { address: HARNESS_ADDRESS, bytes: guest.harness.code, isCode: true },
    { address: RECORD_ADDRESS, bytes: record, isCode: false },
  ]);
}

function execute(guest: Guest, program: Uint8Array, { read }: Request): object {
  const { stdout, stderr, signal } = runProgram(guest, program);
  const trap = signal && TRAPS_BY_SIGNAL.get(signal);
  if (trap) return { trap };
  if (stdout.length !== RECORD_BYTES + DATA_BYTES) {
    throw new LanewiseError(`${guest.command} did not finish the case: ${signal ?? ''} ${stderr}`.trim());
  }
  const output = new Uint8Array(stdout);
  const regs = (read?.regs ?? []).map((name) => [name, hex(readSlot(output, guest.slotOf(name) as Slot))]);
  const mem = Object.entries(read?.mem ?? {}).map(([key, size]) => {
    const start = RECORD_BYTES + Number(key) - DATA_ADDRESS;
    return [key, bytesToHex(output.subarray(start, start + size))];
  });
  return { regs: Object.fromEntries(regs), mem: Object.fromEntries(mem) };
}

function runProgram(
  { command, cpu }: Guest,
  program: Uint8Array,
): ReturnType<typeof spawnSync> & { stdout: Buffer } {
  // A guest that traps may leave a core file in its working folder.
  const cwd = mkdtempSync(join(tmpdir(), 'lanewise-qemu-'));
  try {
    writeFileSync(join(cwd, 'case'), program, { mode: 0o700 });
    return spawnSync(command, ['-cpu', cpu, './case'], {
      cwd,
      timeout: TIMEOUT_MILLISECONDS,
      killSignal: 'SIGKILL',
    });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function readSlot(record: Uint8Array, { offset, bytes, field }: Slot): bigint {
  const whole = bytesToValue(record.subarray(offset, offset + bytes));
  return field ? BigInt.asUintN(field.bits, whole >> BigInt(field.shift)) : whole;
}

function writeSlot(record: Uint8Array, slot: Slot, value: bigint): void {
  const { offset, bytes, field } = slot;
  const change = (readSlot(record, slot) ^ value) << BigInt(field?.shift ?? 0);
  record.set(valueToBytes(readSlot(record, { offset, bytes }) ^ change, bytes), offset);
}
