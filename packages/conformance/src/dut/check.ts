import { areEqual, bytesToHex, hex, LanewiseError, Trap } from '@lanewise/toolkit/isa';
import type { Adapter, Subject } from '../adapter.ts';
import type { CallCase, Case, EncodingCase, ExecutionCase, State } from '../cases.ts';
import { compareResult, compareTraps, type Problem, problem, wrongValues } from '../check.ts';
import { messageOf } from '../failure.ts';
import { parseReply, type Reply } from '../parse.ts';
import { applyState, compareState, toBytes } from '../state.ts';
import { type Device, PROTOCOL_VERSION, type Request, type StateText } from './protocol.ts';

interface Context {
  readonly target: string;
  readonly adapter: Adapter;
  /** Says how wide registers are and how they overlap. It runs nothing. */
  readonly model: Subject;
}

/** Undefined if the case passes, and the reason if the device declines it. */
export async function checkOnDevice(
  device: Device,
  { target, adapter, model }: Context,
  test: Case,
): Promise<Problem | string | undefined> {
  const { id, config } = test;
  const reply = await exchange(device, { id, target, config, ...question(model, test) });
  if (reply.unsupported !== undefined) return reply.unsupported;
  if (test.kind === 'encoding') return compareEncoding(test, reply);
  if (reply.trap || test.after.trap) {
    return compareTraps(test.after, reply.trap && new Trap(reply.trap, 'the device trapped'));
  }
  model.reset();
  const initial = applyState(model, test.before);
  const differences = compareState(adapter, stateIn(reply, model), initial, test.after);
  return test.kind === 'call' ? compareResult(test, reply.result, differences) : wrongValues(differences);
}

export async function exchange(device: Device, request: Omit<Request, 'protocol'>): Promise<Reply> {
  const line = await device.ask({ protocol: PROTOCOL_VERSION, ...request });
  let reply: Reply;
  try {
    reply = parseReply(line);
    if (reply.id !== request.id) throw new LanewiseError(`the device answered '${reply.id}' instead`);
  } catch (error) {
    device.stop?.();
    throw new LanewiseError(`the device's reply is malformed: ${messageOf(error)}`);
  }
  if (reply.error !== undefined) throw new LanewiseError(`the device says: ${reply.error}`);
  return reply;
}

function question(model: Subject, test: Case): Omit<Request, 'protocol' | 'id' | 'target' | 'config'> {
  if (test.kind === 'encoding') {
    const { asm, code } = test;
    return asm === undefined ? { kind: 'decode', code: bytesToHex(code) } : { kind: 'assemble', asm };
  }
  const state = { before: stateText(test.before), read: placesToRead(test) };
  if (test.kind === 'call') {
    return { kind: 'call', call: test.name, args: test.args.map((arg) => hex(arg)), ...state };
  }
  const code = machineCode(model, test.program);
  return { kind: 'execute', asm: test.asm, code: code && bytesToHex(code), ...state };
}

/** A device may know instructions that Lanewise cannot assemble. It then gets only the text. */
function machineCode(model: Subject, program: string | Uint8Array): Uint8Array | undefined {
  try {
    return typeof program === 'string' ? model.assemble?.(program) : program;
  } catch (error) {
    if (error instanceof LanewiseError) return undefined;
    throw error;
  }
}

export function stateText({ registers, memory }: State): StateText {
  return {
    regs: Object.fromEntries([...registers].map(([name, value]) => [name, hex(value)])),
    mem: Object.fromEntries([...memory].map(([key, bytes]) => [key, bytesToHex(bytes)])),
  };
}

function placesToRead({ before, after }: ExecutionCase | CallCase): Request['read'] {
  const sizes = new Map<string, number>();
  for (const [key, { length }] of [...before.memory, ...after.memory]) {
    sizes.set(key, Math.max(length, sizes.get(key) ?? 0));
  }
  const names = new Set([...before.registers.keys(), ...after.registers.keys()]);
  return { regs: [...names], mem: Object.fromEntries(sizes) };
}

function compareEncoding({ asm, code }: EncodingCase, reply: Reply): Problem | undefined {
  if (asm === undefined)
    return reply.illegal ? undefined : problem('it is illegal, but the device decodes it');
  const actual = reply.code ?? missing('code');
  if (areEqual(code, actual)) return undefined;
  return problem('it assembles to other code', [{ kind: 'code', name: 'code', expected: code, actual }]);
}

function stateIn({ registers, memory }: Reply, model: Subject): Subject {
  return {
    ...model,
    readRegister: (name) => toBytes(registers.get(name) ?? missing(name), model.readRegister(name).length),
    readMemory(key, size) {
      const bytes = memory.get(key);
      return bytes && bytes.length >= size ? bytes.subarray(0, size) : missing(`${size} bytes at ${key}`);
    },
  };
}

function missing(what: string): never {
  throw new LanewiseError(`the device's reply lacks ${what}`);
}
