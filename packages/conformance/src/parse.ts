import { hexToBytes, LanewiseError, nearestName } from '@lanewise/toolkit/isa';
import {
  BASES,
  type Case,
  type Config,
  type FinalState,
  FORMAT_VERSION,
  type Header,
  TRAPS,
} from './cases.ts';

const HEADER_KEYS = ['format', 'target', 'source', 'basis', 'config'];
const CASE_KEYS = 'id note config asm code illegal before after call args result'.split(' ');

const LONGEST_QUOTE = 40;

type Json = Readonly<Record<string, unknown>>;

/** Throws a `LanewiseError` with the cause. The caller adds the place. */
export function parseHeader(line: string): Header {
  const json = parseLine(line);
  if (json.format === undefined) {
    throw new LanewiseError('the first line must be a header, such as {"format":1,"target":"arm-mm"}');
  }
  if (json.format !== FORMAT_VERSION) {
    const isNewer = typeof json.format === 'number' && json.format > FORMAT_VERSION;
    const advice = isNewer ? 'needs a newer @lanewise/conformance' : 'does not exist';
    throw new LanewiseError(
      `vector format ${quote(json.format)} ${advice}; this one reads format ${FORMAT_VERSION}`,
    );
  }
  refuseMisspeltKeys(json, HEADER_KEYS);
  return {
    target: text(json.target, 'target'),
    source: optional(json, 'source', text),
    basis: optional(json, 'basis', oneOf(BASES)),
    config: optional(json, 'config', object) ?? {},
  };
}

/** Throws a `LanewiseError` with the cause. The caller adds the place. */
export function parseCase(line: string, header: Header): Case {
  const json = parseLine(line);
  if ('format' in json) throw new LanewiseError('this is a second header; a file has only one');
  refuseMisspeltKeys(json, CASE_KEYS);
  const config: Config = { ...header.config, ...optional(json, 'config', object) };
  const base = { id: text(json.id, 'id'), note: optional(json, 'note', text), config };
  const asm = optional(json, 'asm', text);
  const code = optional(json, 'code', byteString);
  const before = state(json.before ?? {}, 'before', ['regs', 'mem']);
  const after = state(json.after ?? {}, 'after', ['regs', 'mem', 'trap']);

  if ('call' in json) {
    refuseKeys(json, ['asm', 'code', 'illegal'], 'a call case');
    if (!('result' in json || 'after' in json)) throw new LanewiseError('a call case needs result or after');
    const name = text(json.call, 'call');
    const args = array(json.args ?? [], 'args').map((arg, index) => value(arg, `args[${index}]`));
    return { ...base, kind: 'call', name, args, result: optional(json, 'result', value), before, after };
  }
  if ('before' in json || 'after' in json) {
    refuseKeys(json, ['args', 'result', 'illegal'], 'an execution case');
    const program = code ?? asm;
    if (!program) throw new LanewiseError('an execution case needs code or asm');
    if (!('after' in json)) throw new LanewiseError('an execution case needs after');
    return { ...base, kind: 'execution', program, asm, before, after };
  }
  refuseKeys(json, ['args', 'result'], 'an encoding case');
  const isIllegal = optional(json, 'illegal', oneOf([true, false]));
  if (!code?.length || (asm === undefined && !isIllegal)) {
    throw new LanewiseError('an encoding case needs code, and either asm or "illegal":true');
  }
  return { ...base, kind: 'encoding', code, asm: isIllegal ? undefined : asm };
}

/** What another implementation says of a case. */
export interface Reply extends FinalState {
  readonly id: string;
  readonly result?: bigint;
  readonly code?: Uint8Array;
  readonly illegal?: boolean;
  readonly stdout?: string;
  readonly unsupported?: string;
  readonly error?: string;
}

export function parseReply(line: string): Reply {
  const json = parseLine(line);
  const { regs, mem, trap } = json;
  return {
    ...state({ regs, mem, trap }, 'reply', ['regs', 'mem', 'trap']),
    id: text(json.id, 'id'),
    result: optional(json, 'result', value),
    code: optional(json, 'code', byteString),
    illegal: optional(json, 'illegal', oneOf([true, false])),
    stdout: optional(json, 'stdout', text),
    unsupported: optional(json, 'unsupported', text),
    error: optional(json, 'error', text),
  };
}

function parseLine(line: string): Json {
  let json: unknown;
  try {
    json = JSON.parse(line);
  } catch (error) {
    throw new LanewiseError(`not one JSON object on one line: ${(error as Error).message}`);
  }
  return object(json, 'the line');
}

/** Other keys are left to the file's author, but a misspelt one would turn a check off unseen. */
function refuseMisspeltKeys(json: Json, known: readonly string[]): void {
  for (const key of Object.keys(json)) {
    const meant = known.includes(key) ? undefined : nearestName(key, known);
    if (meant && !(meant in json)) {
      throw new LanewiseError(`unknown key ${quote(key)}; did you mean "${meant}"?`);
    }
  }
}

function refuseKeys(json: Json, keys: readonly string[], what: string): void {
  const stray = keys.find((key) => key in json);
  if (stray) throw new LanewiseError(`${what} cannot have ${stray}`);
}

function state(given: unknown, path: string, keys: readonly string[]): FinalState {
  const json = object(given, path);
  const stray = Object.keys(json).find((key) => !keys.includes(key));
  if (stray !== undefined) throw new LanewiseError(`${path} takes ${keys.join(', ')}, not ${quote(stray)}`);
  return {
    registers: mapOf(json.regs ?? {}, `${path}.regs`, value),
    memory: mapOf(json.mem ?? {}, `${path}.mem`, byteString),
    trap: optional(json, 'trap', oneOf(TRAPS)),
  };
}

type Reader<Value> = (given: unknown, path: string) => Value;

function optional<Value>(json: Json, key: string, read: Reader<Value>): Value | undefined {
  return json[key] === undefined ? undefined : read(json[key], key);
}

function mapOf<Value>(given: unknown, path: string, read: Reader<Value>): Map<string, Value> {
  const entries = Object.entries(object(given, path));
  const map = new Map<string, Value>();
  for (const [key, item] of entries) {
    const name = key.toLowerCase();
    if (map.has(name)) throw new LanewiseError(`${path} has ${quote(name)} twice, in different letter case`);
    map.set(name, read(item, `${path}.${key}`));
  }
  return map;
}

function oneOf<Value>(choices: readonly Value[]): Reader<Value> {
  return (given, path) => {
    if (choices.includes(given as Value)) return given as Value;
    throw mismatch(given, path, choices.join(' or '));
  };
}

function object(given: unknown, path: string): Json {
  if (typeof given === 'object' && given !== null && !Array.isArray(given)) return given as Json;
  throw mismatch(given, path, 'an object');
}

function array(given: unknown, path: string): unknown[] {
  if (Array.isArray(given)) return given;
  throw mismatch(given, path, 'an array');
}

function text(given: unknown, path: string): string {
  if (typeof given === 'string') return given;
  throw mismatch(given, path, 'a string');
}

function value(given: unknown, path: string): bigint {
  if (typeof given === 'string' && /^0x[\da-f]+$/i.test(given)) return BigInt(given);
  throw mismatch(given, path, 'a string of 0x and hex digits');
}

function byteString(given: unknown, path: string): Uint8Array {
  if (typeof given === 'string' && given.length % 2 === 0 && !/[^\da-f]/i.test(given)) {
    return hexToBytes(given);
  }
  throw mismatch(given, path, 'a string of hex digit pairs, without 0x');
}

function mismatch(given: unknown, path: string, wanted: string): LanewiseError {
  const found = given === undefined ? 'but it is missing' : `not ${quote(given)}`;
  return new LanewiseError(`${path} must be ${wanted}, ${found}`);
}

function quote(given: unknown): string {
  if (typeof given === 'object' && given !== null) return Array.isArray(given) ? 'an array' : 'an object';
  const json = JSON.stringify(given);
  return json.length > LONGEST_QUOTE ? `${json.slice(0, LONGEST_QUOTE)}...` : json;
}
