import { LanewiseError } from '../../errors.ts';
import { bytesToValue, valueToBytes } from '../../format.ts';
import type { Machine } from '../../machine/machine.ts';
import type { Inferior, Stop } from './inferior.ts';
import { monitor } from './monitor.ts';
import {
  BadPacket,
  fromBinary,
  fromHex,
  hexByte,
  hexNumbers,
  MOST_PACKET_BYTES,
  toBinary,
  toHex,
} from './packets.ts';
import type { ServedFile } from './served-file.ts';
import { describeInXml, type GdbRegister, type GdbTarget, readRegister, writeRegister } from './target.ts';

export interface StubParts {
  readonly machine: Machine;
  readonly inferior: Inferior;
  readonly target: GdbTarget;
  readonly file: ServedFile;
}

/** One packet or several. A request that gets no answer has none. */
type Reply = string | readonly string[];
type Handler = (...groups: string[]) => Reply | Promise<Reply>;

const OK = 'OK';
const NOT_SUPPORTED = '';
const ERROR = { fault: 'E0e', invalid: 'E16' } as const;

const FEATURES = [
  `PacketSize=${MOST_PACKET_BYTES.toString(16)}`,
  'QStartNoAckMode+',
  'qXfer:features:read+',
  'qXfer:exec-file:read+',
  'vContSupported+',
];

/** By the type in a `Z` packet. Types 0 and 1 are breakpoints. */
const WATCH_KINDS = { 2: 'watch', 3: 'rwatch', 4: 'awatch' } as const;

/** Answers the requests of one gdb. There is one thread, whose number is 1. */
export class Stub {
  wantsAcks = true;
  hasDetached = false;

  private readonly parts: StubParts;
  private readonly registers: readonly GdbRegister[];

  private readonly handlers: readonly (readonly [RegExp, Handler])[] = [
    [/^\?$/, () => stopReply(this.parts.inferior.stop)],
    [
      /^g$/,
      () =>
        this.generalRegisters()
          .map((it) => this.read(it))
          .join(''),
    ],
    [/^G(.*)$/, (values) => this.write(this.generalRegisters(), values)],
    [/^p(.*)$/, (number) => this.read(this.registerAt(number))],
    [/^P(.*?)=(.*)$/, (number, value) => this.write([this.registerAt(number)], value)],
    [/^m(.*)$/, (range) => this.readMemory(range)],
    [/^M(.*?):(.*)$/, (range, data) => this.writeMemory(range, fromHex(data))],
    [/^X(.*?):(.*)$/s, (range, data) => this.writeMemory(range, fromBinary(data))],
    [/^([Zz])([0-4]),([^;]*)/, (letter, type, range) => this.setStop(type, range, letter === 'Z')],
    [/^vCont\?$/, () => 'vCont;c;C;s;S'],
    // With one thread, the first action is the one that applies.
    [/^vCont;([cs])(?:[:;].*)?$/, (action) => this.resume(action)],
    [/^vCont;([CS])(\w\w)(?:[:;].*)?$/, (action, signal) => this.resume(action, signal)],
    [/^([cs])(\w+)?$/, (action, address) => this.resume(action, '0', address)],
    [/^([CS])(\w\w)(?:;(\w+))?$/, (action, signal, address) => this.resume(action, signal, address)],
    [/^D(?:;\w+)?$/, () => this.detach()],
    [/^k$/, () => this.kill([])],
    [/^vKill;/, () => this.kill(OK)],
    [/^qSupported/, () => FEATURES.join(';')],
    [/^QStartNoAckMode$/, () => this.dropAcks()],
    [/^qXfer:features:read:target\.xml:(.*)$/, (range) => part(describeInXml(this.parts.target), range)],
    [/^qXfer:exec-file:read:\w*:(.*)$/, (range) => part(this.parts.file.path, range)],
    [
      /^qOffsets$/,
      () => ['Text', 'Data', 'Bss'].map((it) => `${it}=${this.parts.file.offset.toString(16)}`).join(';'),
    ],
    [/^vFile:(\w+):(.*)$/s, (operation, args) => this.parts.file.answer(operation, args)],
    [/^qRcmd,(.*)$/, (command) => this.monitor(command)],
    [/^qAttached/, () => '0'],
    [/^qC$/, () => 'QC1'],
    [/^qfThreadInfo$/, () => 'm1'],
    [/^qsThreadInfo$/, () => 'l'],
    [/^[HT]/, () => OK],
  ];

  constructor(parts: StubParts) {
    this.parts = parts;
    this.registers = parts.target.features.flatMap(({ registers }) => registers);
  }

  async answer(packet: string): Promise<readonly string[]> {
    try {
      for (const [pattern, handle] of this.handlers) {
        const match = pattern.exec(packet);
        if (match) return [await handle(...match.slice(1))].flat();
      }
      return [NOT_SUPPORTED];
    } catch (error) {
      if (error instanceof BadPacket) return [ERROR.invalid];
      if (error instanceof LanewiseError) return [ERROR.fault];
      throw error;
    }
  }

  private generalRegisters(): readonly GdbRegister[] {
    return this.parts.target.features[0].registers;
  }

  private registerAt(number: string): GdbRegister {
    const register = this.registers[hexNumbers(number, 1)[0]];
    if (!register) throw new BadPacket();
    return register;
  }

  private read(register: GdbRegister): string {
    const { machine, inferior } = this.parts;
    if (register.name === 'pc') return toHex(valueToBytes(BigInt(inferior.pc), register.bytes));
    return toHex(readRegister(machine.registers, register));
  }

  private write(registers: readonly GdbRegister[], text: string): string {
    let values = fromHex(text);
    if (values.length !== registers.reduce((total, { bytes }) => total + bytes, 0)) throw new BadPacket();
    for (const register of registers) {
      const value = Uint8Array.from(values.subarray(0, register.bytes));
      values = values.subarray(register.bytes);
      if (register.name === 'pc') this.parts.inferior.pc = Number(bytesToValue(value));
      else writeRegister(this.parts.machine.registers, register, value);
    }
    return OK;
  }

  /** Gives as much as is mapped from the start on. */
  private readMemory(range: string): string {
    const { memory } = this.parts.machine;
    const [start, wanted] = hexNumbers(range, 2);
    let end = start;
    for (const region of memory.regionsIn(start, Math.min(wanted, MOST_PACKET_BYTES / 2))) {
      if (region.start === end) end = region.end;
    }
    return end > start ? toHex(memory.read(start, end - start)) : ERROR.fault;
  }

  private writeMemory(range: string, bytes: Uint8Array): string {
    const [address, size] = hexNumbers(range, 2);
    if (size !== bytes.length) throw new BadPacket();
    this.parts.machine.memory.write(address, bytes);
    return OK;
  }

  private setStop(type: string, range: string, isSet: boolean): string {
    const [address, size] = hexNumbers(range, 2);
    const kind = WATCH_KINDS[Number(type) as keyof typeof WATCH_KINDS];
    if (kind) this.parts.inferior.setWatchpoint({ kind, address, size }, isSet);
    else this.parts.inferior.setBreakpoint(address, isSet);
    return OK;
  }

  private async resume(action: string, signalText = '0', address?: string): Promise<Reply> {
    const { inferior } = this.parts;
    const [signal] = hexNumbers(signalText, 1);
    if (signal !== 0) return stopReply(inferior.kill(signal));
    if (address !== undefined) [inferior.pc] = hexNumbers(address, 1);
    const stop = await inferior.resume(action.toLowerCase() === 's');
    return [...toConsole(stop.message === undefined ? [] : [stop.message]), stopReply(stop)];
  }

  private monitor(command: string): Reply {
    const { machine, inferior } = this.parts;
    return [...toConsole(monitor(machine, inferior.pc, new TextDecoder().decode(fromHex(command)))), OK];
  }

  private dropAcks(): Reply {
    this.wantsAcks = false;
    return OK;
  }

  private detach(): Reply {
    this.hasDetached = true;
    return OK;
  }

  private kill(reply: Reply): Reply {
    this.parts.inferior.kill();
    return reply;
  }
}

function stopReply({ signal, ending, watched }: Stop): string {
  if (signal === undefined) return `W${hexByte((ending?.status ?? 0) & 0xff)}`;
  if (ending) return `X${hexByte(signal)}`;
  return `T${hexByte(signal)}${watched ? `${watched.kind}:${watched.address.toString(16)};` : ''}thread:1;`;
}

function toConsole(lines: readonly string[]): string[] {
  return lines.map((line) => `O${toHex(`${line}\n`)}`);
}

/** A piece of a document, after `m` if there is more and `l` if it is the last. */
function part(document: string, range: string): string {
  const [start, length] = hexNumbers(range, 2);
  const bytes = Buffer.from(document);
  return `${start + length < bytes.length ? 'm' : 'l'}${toBinary(bytes.subarray(start, start + length))}`;
}
