import type { Registers } from '../../machine/registers.ts';

/** What gdb must know of one configuration of a processor. */
export interface GdbTarget {
  /** gdb's name for it, such as `riscv:rv64`. */
  readonly architecture: string;
  readonly wordBytes: 4 | 8;
  /** The `e_flags` that tell gdb the calling convention of a program that has no ELF file. */
  readonly elfFlags?: number;
  /** The first is sent whole at every stop, so it should hold only the general registers and `pc`. */
  readonly features: readonly GdbFeature[];
}

/** gdb knows some features by name, and lists the registers of any other. */
export interface GdbFeature {
  readonly name: string;
  readonly registers: readonly GdbRegister[];
}

export interface GdbRegister {
  readonly name: string;
  readonly bytes: number;
  /** The default is an integer. */
  readonly type?: GdbType;
  /** For `info registers GROUP`. */
  readonly group?: string;
  /** The machine's register, if it has another name. It is cut, or padded with zeros, to fit. */
  readonly source?: string;
  /** In place of a source. With no `write`, a new value is ignored. */
  readonly access?: { read(): Uint8Array; write?(bytes: Uint8Array): void };
  /** Keeps gdb from writing it back after it has called a function in the program. */
  readonly isView?: boolean;
}

/** A string is one of gdb's own types, such as `int8`, `ieee_single` or `code_ptr`. */
export type GdbType =
  | string
  | { readonly vector: GdbType; readonly count: number }
  | { readonly union: Readonly<Record<string, GdbType>> }
  | { readonly flags: Readonly<Record<string, number>>; readonly bytes: number };

export function readRegister(registers: Registers, { name, source, access, bytes }: GdbRegister): Uint8Array {
  return resized(access ? access.read() : registers.bytes(source ?? name), bytes);
}

export function writeRegister(registers: Registers, register: GdbRegister, value: Uint8Array): void {
  const { name, source = name, access } = register;
  if (access) access.write?.(value);
  else registers.set(source, resized(value, registers.bytes(source).length));
}

function resized(bytes: Uint8Array, size: number): Uint8Array {
  const result = new Uint8Array(size);
  result.set(bytes.subarray(0, size));
  return result;
}

/** The target description. Registers are numbered in its order. */
export function describeInXml({ architecture, features }: GdbTarget): string {
  const body = [
    element('architecture', {}, architecture),
    element('osabi', {}, 'none'),
    ...features.map(describeFeature),
  ];
  return `<?xml version="1.0"?>\n${element('target', { version: '1.0' }, body.join('\n'))}\n`;
}

function describeFeature({ name, registers }: GdbFeature): string {
  const definitions: string[] = [];
  const ids = new Map<string, string>();

  function idOf(type: GdbType): string {
    if (typeof type === 'string') return type;
    const key = JSON.stringify(type);
    const known = ids.get(key);
    if (known) return known;
    const id = `${name.split('.').at(-1)}${ids.size}`;
    ids.set(key, id);
    definitions.push(define(type, id));
    return id;
  }

  function define(type: Exclude<GdbType, string>, id: string): string {
    if ('vector' in type) return element('vector', { id, type: idOf(type.vector), count: type.count });
    if ('union' in type) {
      const members = Object.entries(type.union).map(([name, it]) =>
        element('field', { name, type: idOf(it) }),
      );
      return element('union', { id }, members.join(''));
    }
    const bits = Object.entries(type.flags).map(([name, bit]) =>
      element('field', { name, start: bit, end: bit }),
    );
    return element('flags', { id, size: type.bytes }, bits.join(''));
  }

  const lines = registers.map(({ name, bytes, type = 'int', group, isView }) =>
    element('reg', {
      name,
      bitsize: 8 * bytes,
      type: idOf(type),
      group,
      'save-restore': isView ? 'no' : undefined,
    }),
  );
  return element('feature', { name }, [...definitions, ...lines].join('\n'));
}

function element(tag: string, attributes: Record<string, string | number | undefined>, content = ''): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  // An extension of the user's own names its registers.
  const pairs = given.map(([key, value]) => ` ${key}="${String(value).replace(/[^\w.:-]/g, '_')}"`);
  return `<${tag}${pairs.join('')}>${content}</${tag}>`;
}
