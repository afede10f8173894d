import { GuestExit } from '@lanewise/toolkit/isa';
import type { Hart } from '../cpu.ts';
import { STATE, X } from '../state.ts';
import { CALL, ENOSYS, readCharacter, SEEK, STREAM, seek, systemCall, withScratch } from './files.ts';

// RISC-V semihosting, whose operations are those of "Semihosting for AArch32 and AArch64".

/** `slli x0, x0, 31` and `srai x0, x0, 7`, which stand on each side of the `ebreak`. */
const BRACKETS = { before: 0x01f01013, after: 0x40705013 };

const APPLICATION_EXIT = 0x20026n;
const AT_FDCWD = -100;
const NEW_FILE_PERMISSIONS = 0o644;
const E2BIG = 7n;
const EINVAL = 22n;
/** Time is counted in instructions, so that every run is the same. */
const TICKS_PER_SECOND = 1e9;

/** Linux's flags for the `fopen` modes r, r+, w, w+, a and a+. Each has a text and a binary number. */
const OPEN_FLAGS = [0o0, 0o2, 0o1101, 0o1102, 0o2101, 0o2102];
const MODES_PER_STREAM = 4;

/** The contents of `:semihosting-features`: "SHFB", then bits for extended exit and for standard error. */
const FEATURES = Uint8Array.of(0x53, 0x48, 0x46, 0x42, 0b11);
const FEATURES_HANDLE = 0x7fff_0000n;
/** A handle is never 0, so each is its Linux descriptor plus this. */
const FIRST_HANDLE = 1n;

/** One request. `field` reads the block of words that `parameter` points at. */
interface Request {
  readonly hart: Hart;
  readonly parameter: bigint;
  field(index: number): bigint;
}

/** Gives the result, or a negative errno. */
type Operation = (request: Request) => bigint | number;

const SYS = {
  OPEN: 0x01,
  CLOSE: 0x02,
  WRITEC: 0x03,
  WRITE0: 0x04,
  WRITE: 0x05,
  READ: 0x06,
  READC: 0x07,
  ISERROR: 0x08,
  ISTTY: 0x09,
  SEEK: 0x0a,
  FLEN: 0x0c,
  REMOVE: 0x0e,
  RENAME: 0x0f,
  CLOCK: 0x10,
  TIME: 0x11,
  ERRNO: 0x13,
  GET_CMDLINE: 0x15,
  HEAPINFO: 0x16,
  EXIT: 0x18,
  EXIT_EXTENDED: 0x20,
  ELAPSED: 0x30,
  TICKFREQ: 0x31,
};

const OPERATIONS: Readonly<Record<number, Operation>> = {
  [SYS.OPEN]: open,
  [SYS.CLOSE]: close,
  [SYS.WRITEC]: ({ hart, parameter }) => systemCall(hart, CALL.write, STREAM.stdout, parameter, 1),
  [SYS.WRITE0]: ({ hart, parameter }) => writeString(hart, parameter),
  [SYS.WRITE]: (request) => transfer(request, CALL.write),
  [SYS.READ]: (request) =>
    request.field(0) === FEATURES_HANDLE ? readFeatures(request) : transfer(request, CALL.read),
  [SYS.READC]: ({ hart }) => readCharacter(hart),
  [SYS.ISERROR]: ({ hart, field }) => Number(BigInt.asIntN(hart.xlen, field(0)) < 0n),
  [SYS.ISTTY]: (request) => Number(isConsole(request)),
  [SYS.SEEK]: moveTo,
  [SYS.FLEN]: fileLength,
  [SYS.REMOVE]: ({ hart, field }) => systemCall(hart, CALL.unlinkat, AT_FDCWD, field(0), 0),
  [SYS.RENAME]: rename,
  [SYS.CLOCK]: ({ hart }) => Math.floor((100 * hart.system.instructionCount()) / TICKS_PER_SECOND),
  [SYS.TIME]: ({ hart }) => secondsSince1970(hart),
  [SYS.ERRNO]: ({ hart }) => hart.words[STATE.semihostingErrno / 4],
  [SYS.GET_CMDLINE]: commandLine,
  [SYS.HEAPINFO]: heapInformation,
  [SYS.EXIT]: (request) => (request.hart.xlen === 64 ? exit(request) : exitWith(request.parameter, 0n)),
  [SYS.EXIT_EXTENDED]: exit,
  [SYS.ELAPSED]: elapsed,
  [SYS.TICKFREQ]: () => TICKS_PER_SECOND,
};

/** Whether the `ebreak` that is running is a request to the host. */
export function isSemihostingCall({ memory, pc, nextPc }: Hart): boolean {
  const holds = (address: number, word: number): boolean =>
    memory.regionAt(address) !== undefined &&
    memory.regionAt(address + 3) !== undefined &&
    memory.view.getUint32(memory.layout.guest + address, true) === word;
  return nextPc === pc + 4 && holds(pc - 4, BRACKETS.before) && holds(nextPc, BRACKETS.after);
}

export function semihost(hart: Hart): void {
  const parameter = hart.unsignedX(X.a1);
  const field = (index: number): bigint => loadWord(hart, parameter, index);
  const operation = OPERATIONS[Number(hart.x(X.a0))];
  const result = operation ? operation({ hart, parameter, field }) : -ENOSYS;
  if (result < 0) hart.words[STATE.semihostingErrno / 4] = -Number(result);
  hart.setX(X.a0, result < 0 ? -1 : result);
}

const wordBytes = (hart: Hart): 4 | 8 => (hart.xlen === 64 ? 8 : 4);

function loadWord(hart: Hart, block: bigint, index: number): bigint {
  return hart.load(block + BigInt(index * wordBytes(hart)), wordBytes(hart));
}

function storeWord(hart: Hart, block: bigint, index: number, value: bigint): void {
  hart.store(block + BigInt(index * wordBytes(hart)), wordBytes(hart), value);
}

function readString(hart: Hart, address: bigint): Uint8Array {
  let length = 0;
  while (hart.load(address + BigInt(length), 1) !== 0n) length++;
  return hart.memory.read(Number(address), length || 1).subarray(0, length);
}

function writeString(hart: Hart, address: bigint): bigint {
  return systemCall(hart, CALL.write, STREAM.stdout, address, readString(hart, address).length);
}

const descriptorOf = ({ field }: Request): bigint => field(0) - FIRST_HANDLE;
const isConsole = (request: Request): boolean =>
  descriptorOf(request) >= STREAM.stdin && descriptorOf(request) <= STREAM.stderr;

function open({ hart, field }: Request): bigint {
  const name = new TextDecoder().decode(readString(hart, field(0)));
  const mode = Number(field(1));
  const flags = OPEN_FLAGS[Math.floor(mode / 2)];
  if (flags === undefined) return -EINVAL;
  if (name === ':tt') return BigInt(Math.floor(mode / MODES_PER_STREAM)) + FIRST_HANDLE;
  if (name === ':semihosting-features') {
    hart.words[STATE.featuresRead / 4] = 0;
    return FEATURES_HANDLE;
  }
  const descriptor = systemCall(hart, CALL.openat, AT_FDCWD, field(0), flags, NEW_FILE_PERMISSIONS);
  return descriptor < 0n ? descriptor : descriptor + FIRST_HANDLE;
}

function close(request: Request): bigint {
  if (isConsole(request) || request.field(0) === FEATURES_HANDLE) return 0n;
  return systemCall(request.hart, CALL.close, descriptorOf(request));
}

/** Gives the number of bytes that were not moved, which after an error is all of them. */
function transfer(request: Request, call: number): bigint {
  const { hart, field } = request;
  const moved = systemCall(hart, call, descriptorOf(request), field(1), field(2));
  if (moved >= 0n) return field(2) - moved;
  hart.words[STATE.semihostingErrno / 4] = -Number(moved);
  return field(2);
}

function readFeatures({ hart, field }: Request): bigint {
  const start = hart.words[STATE.featuresRead / 4];
  const bytes = FEATURES.subarray(start, start + Number(field(2)));
  hart.memory.bytes(field(1), bytes.length, 'write').set(bytes);
  hart.words[STATE.featuresRead / 4] += bytes.length;
  return field(2) - BigInt(bytes.length);
}

function moveTo(request: Request): bigint {
  const { hart, field } = request;
  if (field(0) === FEATURES_HANDLE) {
    hart.words[STATE.featuresRead / 4] = Number(field(1));
    return 0n;
  }
  const position = seek(hart, descriptorOf(request), field(1), SEEK.set);
  return position < 0n ? position : 0n;
}

function fileLength(request: Request): bigint | number {
  if (request.field(0) === FEATURES_HANDLE) return FEATURES.length;
  if (isConsole(request)) return 0;
  const { hart } = request;
  const position = seek(hart, descriptorOf(request), 0n, SEEK.current);
  const length = seek(hart, descriptorOf(request), 0n, SEEK.end);
  seek(hart, descriptorOf(request), position, SEEK.set);
  return length;
}

function rename({ hart, field }: Request): bigint {
  return systemCall(hart, CALL.renameat, AT_FDCWD, field(0), AT_FDCWD, field(2));
}

function secondsSince1970(hart: Hart): bigint {
  return withScratch(hart, (address) => {
    systemCall(hart, CALL.gettimeofday, address, 0);
    return loadWord(hart, BigInt(address), 0);
  });
}

function commandLine({ hart, parameter, field }: Request): bigint {
  const stack = BigInt(hart.words[STATE.arguments / 4]);
  const count = stack === 0n ? 0n : loadWord(hart, stack, 0);
  const args: string[] = [];
  for (let i = 1; i <= count; i++) {
    args.push(new TextDecoder().decode(readString(hart, loadWord(hart, stack, i))));
  }
  const text = new TextEncoder().encode(`${args.join(' ')}\0`);
  if (text.length > field(1)) return -E2BIG;
  hart.memory.bytes(field(0), text.length, 'write').set(text);
  storeWord(hart, parameter, 1, BigInt(text.length - 1));
  return 0n;
}

/** Zeros say that the bounds of the heap and the stack are unknown, so a library uses its own. */
function heapInformation({ hart, field }: Request): number {
  const block = field(0);
  for (let index = 0; index < 4; index++) storeWord(hart, block, index, 0n);
  return 0;
}

function elapsed({ hart, parameter }: Request): number {
  hart.store(parameter, 8, BigInt(hart.system.instructionCount()));
  return 0;
}

function exit({ field }: Request): never {
  return exitWith(field(0), field(1));
}

function exitWith(reason: bigint, status: bigint): never {
  throw new GuestExit(reason === APPLICATION_EXIT ? Number(BigInt.asUintN(8, status)) : 1);
}
