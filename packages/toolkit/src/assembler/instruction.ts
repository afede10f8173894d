import { valueToBytes } from '../format.ts';

import type { Excerpt } from '../text/excerpt.ts';
import type { Fixup } from './assembly.ts';
import { type Statement, StatementError, type Value } from './dialect.ts';
import { evaluate } from './expression.ts';
import type { Literal } from './literal-pool.ts';
import { placeIn, type Quantity, toSigned } from './quantity.ts';
import type { Site } from './symbols.ts';
import type { Unit } from './unit.ts';

/** A value that can tell when another literal-pool request is for the same thing. */
interface KeyedValue extends Value {
  readonly text?: string;
}

/** An expression whose meaning does not depend on where it stands. */
const SYMBOL_PLUS_CONSTANT = /^\s*([A-Za-z_$][\w.$]*|\.[\w.$]+)\s*([-+]\s*(\d+|0x[\da-f]+))?$/i;

/** What the dialect sees of a statement. One that used something unknown is kept, to be encoded again. */
export class InstructionStatement implements Statement, Fixup {
  readonly mnemonic: string;
  readonly operands: string;
  readonly line: Excerpt;
  readonly operandsAt: number;
  readonly site: Site;
  readonly state: unknown;
  reservedBytes?: number;
  usedUnknown = false;
  private readonly unit: Unit;
  /** Cleared when it reads a symbol or its own address, or does more than give bytes. */
  private meansSameAnywhere = true;
  /** Its number among the statements that may grow. */
  private growthIndex?: number;
  private literals?: Literal[];
  private literalsUsed = 0;
  /** What the first encoding threw, which a stand-in value may have caused. */
  private firstError?: StatementError;

  constructor(unit: Unit, mnemonic: string, line: Excerpt, operandsAt: number) {
    this.unit = unit;
    this.mnemonic = mnemonic;
    this.line = line;
    this.operandsAt = operandsAt;
    this.operands = line.text.slice(operandsAt);
    this.site = unit.site();
    this.state = unit.dialectState;
  }

  /** Encodes the statement into its section. False if the dialect does not know the mnemonic. */
  emit(): boolean {
    const { dialect, fixups, growth, encodings } = this.unit.assembly;
    const { section } = this.site;
    let bytes: Uint8Array | undefined;
    try {
      bytes = dialect.encode(this);
    } catch (error) {
      if (!(error instanceof StatementError && this.usedUnknown)) {
        // Later distances stay right, so that this mistake causes no others.
        section.reserve(dialect.instructionAlignment);
        throw error;
      }
      this.firstError = error;
      bytes = dialect.nop;
    }
    if (!bytes) return false;
    section.requireInstructionsAllowed();
    if (this.usedUnknown && dialect.relaxes) this.growthIndex = growth.next();
    const size = Math.max(bytes.length, growth.sizeOf(this.growthIndex));
    section.write(section.reserve(size), bytes);
    if (this.usedUnknown) {
      this.reservedBytes = size;
      fixups.push(this);
    } else if (this.meansSameAnywhere && this.unit.reusesEncodings) {
      encodings.add(this.line.text, this.state, bytes);
    }
    return true;
  }

  finish(): void {
    this.literalsUsed = 0;
    const bytes = this.unit.assembly.dialect.encode(this);
    if (bytes && bytes.length === this.reservedBytes) {
      this.site.section.write(this.site.offset, bytes);
      return;
    }
    if (bytes && this.growthIndex !== undefined && bytes.length > (this.reservedBytes ?? 0)) {
      this.unit.assembly.growth.grow(this.growthIndex, bytes.length, this);
      return;
    }
    const sizes = `${bytes?.length ?? 0} bytes, but ${this.reservedBytes} were set aside`;
    throw (
      this.firstError ?? new StatementError(`this instruction needs ${sizes}; define its symbols before it`)
    );
  }

  here(): Value {
    this.meansSameAnywhere = false;
    return this.toValue(placeIn(this.site.section, BigInt(this.site.offset)));
  }

  expression(offset: number): { value: Value; end: number } | undefined {
    const { dialect } = this.unit.assembly;
    const result = evaluate(this.operands, offset, (name, at) => this.resolve(name, at), dialect);
    if (!result) return undefined;
    const { quantity, end } = result;
    return {
      value: this.toValue(quantity, quantity.isKnown ? undefined : this.operands.slice(offset, end)),
      end,
    };
  }

  symbol(name: string): Value {
    return this.toValue(this.resolve(name, 0));
  }

  warn(message: string, offset: number): void {
    this.meansSameAnywhere = false;
    this.unit.assembly.options.onWarning?.(this.line.diagnose(this.operandsAt + offset, message));
  }

  registerAlias(name: string): string | undefined {
    return this.unit.registerAlias(name, this.site.serial);
  }

  literal(value: KeyedValue, bytes: number): Value {
    const { section } = this.site;
    this.literals ??= [];
    if (!this.unit.assembly.resolver.isLinked) {
      this.literals.push(this.unit.poolOf(section).add(value.value, bytes, this.literalKey(value)));
      return this.here();
    }
    const literal = this.nextLiteral(bytes);
    if (literal?.offset === undefined)
      throw new StatementError('this literal must be defined before its use');
    section.write(literal.offset, valueToBytes(value.value, bytes));
    return this.toValue(placeIn(section, BigInt(literal.offset)));
  }

  statementAt(address: Value): Statement | undefined {
    return address.isKnown ? this.unit.deferredStatementAt(Number(address.value)) : undefined;
  }

  private resolve(name: string, offset: number): Quantity {
    this.meansSameAnywhere = false;
    return this.unit.assembly.resolver.resolve(name, offset, this.site);
  }

  /** The dialect may try other forms first, so entries are matched by size as well as by order. */
  private nextLiteral(size: number): Literal | undefined {
    const matching = this.literals?.filter((literal) => literal.size === size) ?? [];
    return matching[Math.min(this.literalsUsed++, matching.length - 1)];
  }

  private literalKey({ value, isKnown, text = '' }: KeyedValue): string | undefined {
    if (isKnown) return String(value);
    const name = SYMBOL_PLUS_CONSTANT.exec(text)?.[1];
    if (name === undefined) return undefined;
    const definition = this.site.symbols.latest(name);
    return `${text.replace(/\s/g, '')}@${definition?.isVariable ? definition.serial : ''}`;
  }

  private toValue({ value, isKnown, addresses }: Quantity, text?: string): KeyedValue {
    if (!isKnown) this.usedUnknown = true;
    return { value: toSigned(value), isAddress: addresses === 1, isKnown, text };
  }
}
