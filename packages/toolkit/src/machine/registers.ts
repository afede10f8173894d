import { formatComplex, parseComplexList } from '../data/complex.ts';
import { type ElementType, itemBytes } from '../data/elements.ts';
import { formatLanes } from '../data/format-lanes.ts';
import { LanewiseError } from '../errors.ts';
import { bytesToValue, hex, valueToBytes } from '../format.ts';
import { didYouMean } from '../suggest.ts';

/** A named piece of processor state, as little-endian bytes. Its size may depend on the mode. */
export interface Register {
  /** In lower case. */
  readonly name: string;
  read(): Uint8Array;
  /** A cheaper `read` for noticing changes: a live view of the bytes, or their value. */
  peek?(): Uint8Array | bigint | number;
  /** `bytes` has the length that `read` gives. */
  write(bytes: Uint8Array): void;
  /** False while the register is only a view of a listed one, as `w0` is of `x0`. */
  isListed?(): boolean;
  /** How to show the value: as lanes of this type, or as text of its own. The default is hex. */
  readonly display?: ElementType | ((bytes: Uint8Array) => string);
  /** Its lanes pair up as complex numbers of the `display` type, real part first. */
  readonly complex?: boolean;
}

/** A register that is a plain run of linear memory. */
export function memoryRegister(name: string, linear: Uint8Array, offset: number, size: number): Register {
  let view: Uint8Array | undefined;
  return {
    name,
    read: () => linear.slice(offset, offset + size),
    peek() {
      view ??= linear.subarray(offset, offset + size);
      return view;
    },
    write: (bytes) => linear.set(bytes, offset),
  };
}

/** A register behind a getter and a setter. */
export function valueRegister(
  name: string,
  size: number,
  get: () => number | bigint,
  set: (value: bigint) => void,
): Register {
  return {
    name,
    read: () => valueToBytes(BigInt(get()), size),
    peek: get,
    write: (bytes) => set(bytesToValue(bytes)),
  };
}

/** The same register, which lists of registers leave out. */
export function registerView(register: Register, name = register.name): Register {
  return { ...register, name, isListed: () => false };
}

/** The values of the listed registers at one moment. */
export type RegisterValues = ReadonlyMap<string, Uint8Array>;

/** A machine's registers, by name in either case. */
export class Registers {
  private readonly define: () => readonly Register[];
  private known?: Map<string, Register>;

  /** @internal */
  constructor(define: () => readonly Register[]) {
    this.define = define;
  }

  /** The registers that together make up the processor's state, without `pc` and without views. */
  get names(): string[] {
    return [...this.byName().values()].filter((it) => it.isListed?.() ?? true).map((it) => it.name);
  }

  has(name: string): boolean {
    return this.byName().has(name.toLowerCase());
  }

  /** The whole register as one unsigned number, with lane 0 at the low end. */
  get(name: string): bigint {
    return bytesToValue(this.bytes(name));
  }

  bytes(name: string): Uint8Array {
    return this.find(name).read();
  }

  /**
   * The register as a typed array.
   * @example machine.registers.lanes('v0', Int32Array)
   */
  lanes<Lanes>(
    name: string,
    kind: { new (buffer: ArrayBufferLike): Lanes; BYTES_PER_ELEMENT: number },
  ): Lanes {
    const bytes = this.bytes(name);
    if (bytes.length % kind.BYTES_PER_ELEMENT !== 0) {
      throw new LanewiseError(
        `${name} has ${bytes.length} bytes, too few for lanes of ${kind.BYTES_PER_ELEMENT}`,
      );
    }
    return new kind(bytes.slice().buffer);
  }

  /** @internal */
  isComplex(name: string): boolean {
    return !!this.find(name).complex;
  }

  /**
   * Sets a register from an integer, which may be negative, or from lanes. The rest becomes zero.
   * A complex register also takes decimals as text, such as `1.5-2i` or `[1, 2i]`.
   */
  set(name: string, value: number | bigint | ArrayBufferView | string): void {
    const register = this.find(name);
    const size = register.read().length;
    const given = typeof value === 'string' ? parseComplexRegister(register, value) : value;
    register.write(ArrayBuffer.isView(given) ? padLanes(name, given, size) : fitValue(name, given, size));
  }

  /** The type of the lanes that the register is usually shown as, if it is shown as lanes. */
  laneType(name: string): ElementType | undefined {
    const { display } = this.find(name);
    return typeof display === 'string' ? display : undefined;
  }

  /** The value for people to read: in the register's usual form, or as lanes of `type`. */
  format(name: string, type?: ElementType): string {
    const register = this.find(name);
    const bytes = register.read();
    const display = type ?? register.display;
    if (typeof display === 'function') return display(bytes);
    if (display && !type && register.complex) {
      const items = formatComplex(bytes, display);
      return items.length === 1 ? items[0] : `[${items.join(', ')}]`;
    }
    if (display) return `${display} [${formatLanes(bytes, display).join(', ')}]`;
    return hex(bytesToValue(bytes));
  }

  /** @internal */
  capture(): RegisterValues {
    return new Map(this.names.map((name) => [name, this.bytes(name)]));
  }

  /**
   * The listed registers that differ from an earlier `capture`. Bytes that were not there count as 0.
   * @internal
   */
  changedSince(before: RegisterValues): string[] {
    return this.names.filter((name) => {
      const old = before.get(name);
      return this.bytes(name).some((byte, i) => byte !== (old?.[i] ?? 0));
    });
  }

  /** @internal */
  all(): Register[] {
    return [...this.byName().values()];
  }

  private find(name: string): Register {
    const register = this.byName().get(name.toLowerCase());
    if (register) return register;
    throw new LanewiseError(`there is no register '${name}'${didYouMean(name, this.byName().keys())}`);
  }

  private byName(): Map<string, Register> {
    this.known ??= new Map(this.define().map((register) => [register.name, register]));
    return this.known;
  }
}

function parseComplexRegister({ name, display, complex, read }: Register, text: string): Uint8Array {
  if (!complex || typeof display !== 'string') {
    throw new LanewiseError(`${name} takes an integer, a bigint or a typed array, not the text '${text}'`);
  }
  const bytes = parseComplexList(text, display);
  const [given, room] = [bytes, read()].map(({ length }) => length / itemBytes(display, true));
  if (given > room)
    throw new LanewiseError(
      `${name} holds ${room} complex ${room === 1 ? 'number' : 'numbers'}, not ${given}`,
    );
  return bytes;
}

function fitValue(name: string, value: number | bigint, size: number): Uint8Array {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
    throw new LanewiseError(`${name} takes an integer, a bigint or a typed array, not ${value}`);
  }
  const big = BigInt(value);
  const bits = 8 * size;
  if (big !== BigInt.asUintN(bits, big) && big !== BigInt.asIntN(bits, big)) {
    throw new LanewiseError(`${big < 0n ? big : hex(big)} does not fit in the ${bits} bits of ${name}`);
  }
  return valueToBytes(big, size);
}

function padLanes(name: string, lanes: ArrayBufferView, size: number): Uint8Array {
  if (lanes.byteLength > size) {
    throw new LanewiseError(`${lanes.byteLength} bytes do not fit in the ${size} bytes of ${name}`);
  }
  const bytes = new Uint8Array(size);
  bytes.set(new Uint8Array(lanes.buffer, lanes.byteOffset, lanes.byteLength));
  return bytes;
}
