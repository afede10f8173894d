// Reads the text of an execute packet.

import { type Statement, StatementError, type Value } from '@lanewise/toolkit/isa';
import { CONTROL_REGISTERS } from '../instructions/control.ts';
import { PREDICATE_REGISTERS } from '../instructions/index.ts';
import {
  type Address,
  type Constant,
  constant,
  type Operand,
  type Predicate,
  type Registers,
  registers,
  type UnitKind,
} from '../instructions/operands.ts';
import {
  a,
  b,
  DATA_POINTER,
  registerName,
  SIDE_REGISTERS,
  type Side,
  STACK_POINTER,
  STATIC_BASE,
  UNIT_NAMES,
} from '../state.ts';

/** As much of a unit as the text gives. */
interface WrittenUnit {
  readonly kind?: UnitKind;
  readonly side?: Side;
  readonly crosses: boolean;
  readonly dataSide?: Side;
}

/** An instruction as it is written. Places are offsets in the statement's text. */
export interface Written {
  readonly at: number;
  /** Set by `||^`. */
  readonly isMasked: boolean;
  readonly predicate?: Predicate;
  readonly mnemonic: string;
  readonly unit?: WrittenUnit;
  readonly operands: readonly Operand[];
  readonly operandsAt: readonly number[];
}

const NAMED_REGISTERS: Readonly<Record<string, number>> = { sp: STACK_POINTER, dp: DATA_POINTER, fp: a(15) };
const REGISTER = /(?:[ab](?:3[01]|[12]?\d)|[sdf]p)(?![\w$.])/iy;
const UNIT = /\.(?=[lsdm12])([lsdm])?([12])?(?:(x)|t([12]))?(?![\w$.])/iy;
const NAME = /[a-z_]\w*(?!\$)/iy;
const HERE = /(?<![\w$.])\.(?![\w$.])/;

export function parsePacket(statement: Statement): Written[] {
  const parser = new Parser(statement);
  const instructions: Written[] = [];
  while (!parser.isDone()) instructions.push(parser.instruction(4 * instructions.length));
  return instructions;
}

class Parser {
  private readonly statement: Statement;
  private readonly text: string;
  private offset = 0;
  /** From the start of the packet to the instruction that is being read. */
  private distance = 0;

  constructor(statement: Statement) {
    this.statement = statement;
    this.text = statement.operands;
  }

  isDone(): boolean {
    return this.skipBlanks() >= this.text.length;
  }

  instruction(distance: number): Written {
    this.distance = distance;
    const isMasked = this.accept('||') && this.accept('^');
    const predicate = this.predicate();
    const at = this.skipBlanks();
    const mnemonic = this.match(NAME)?.[0].toLowerCase() ?? this.fail('an instruction');
    const unit = this.unit();
    const operands: Operand[] = [];
    const operandsAt: number[] = [];
    if (!this.accept(';')) {
      do {
        operandsAt.push(this.skipBlanks());
        operands.push(mnemonic.startsWith('spmask') ? this.units() : this.operand(operands[0]));
      } while (this.accept(','));
      if (!this.accept(';')) this.fail("',' or the end of the line");
    }
    return { at, isMasked, predicate, mnemonic, unit, operands, operandsAt };
  }

  private predicate(): Predicate | undefined {
    if (!this.accept('[')) return undefined;
    const isNegated = this.accept('!');
    const at = this.skipBlanks();
    const register = this.register() ?? this.fail('a register');
    if (!PREDICATE_REGISTERS.includes(register))
      throw new StatementError('only A0, A1, A2, B0, B1 and B2 can be predicates', at);
    this.require(']');
    return { register, isNegated };
  }

  private unit(): WrittenUnit | undefined {
    const match = this.match(UNIT);
    if (!match) return undefined;
    const [side, dataSide] = [match[2], match[4]].map((digit) =>
      digit ? ((Number(digit) - 1) as Side) : undefined,
    );
    return { kind: match[1]?.toUpperCase() as UnitKind | undefined, side, crosses: !!match[3], dataSide };
  }

  private units(): Operand {
    let mask = 0;
    do {
      const name = this.match(/\.?([lsdm][12])\b/iy)?.[1] ?? this.fail('a unit such as L1');
      mask |= 1 << (UNIT_NAMES as readonly string[]).indexOf(name.toUpperCase());
    } while (this.accept(','));
    return { kind: 'units', mask };
  }

  private operand(first: Operand | undefined): Operand {
    if (this.accept('*')) return this.address();
    const group = this.registers();
    if (group) return group;
    const start = this.offset;
    const name = this.match(NAME)?.[0].toLowerCase();
    if (name && Object.hasOwn(CONTROL_REGISTERS, name)) return { kind: 'control', name };
    this.offset = start;
    return this.constant(first?.kind === 'registers' && first.first === DATA_POINTER);
  }

  private register(): number | undefined {
    const name = this.match(REGISTER)?.[0].toLowerCase();
    return name === undefined
      ? undefined
      : (NAMED_REGISTERS[name] ?? (name[0] === 'a' ? a : b)(Number(name.slice(1))));
  }

  private registers(): Registers | undefined {
    const at = this.skipBlanks();
    const highest = this.register();
    if (highest === undefined) return undefined;
    const listed = [highest];
    while (this.accept(':')) listed.push(this.register() ?? this.fail('a register'));
    const words = listed.length;
    const first = listed[words - 1];
    const isGroup =
      [1, 2, 4].includes(words) &&
      (first % SIDE_REGISTERS) % words === 0 &&
      listed.every((it, i) => it === highest - i);
    if (isGroup) return registers(first, words);
    const example =
      words === 2
        ? 'a pair is an odd register and the one below it, such as A5:A4'
        : 'a quad runs down to a multiple of 4, such as A7:A6:A5:A4';
    throw new StatementError(
      `${listed.map(registerName).join(':')} is not a group of registers: ${example}`,
      at,
    );
  }

  private address(): Address {
    const before = this.match(/\+\+|--|\+|-/y)?.[0];
    const base = this.register() ?? this.fail('a base register');
    const after = before ? undefined : this.match(/\+\+|--/y)?.[0];
    const update = after ? 'after' : before?.length === 2 ? 'before' : 'none';
    const shared = { kind: 'address', base, update, subtracts: (before ?? after)?.[0] === '-' } as const;
    const opener = this.match(/[[(]/y)?.[0];
    if (!opener) return { ...shared, offset: constant(update === 'none' ? 0 : 1), isScaled: true };
    const index = this.register();
    const offset = index === undefined ? this.constant(base === DATA_POINTER) : registers(index);
    this.require(opener === '[' ? ']' : ')');
    const isLabel = offset.kind === 'constant' && offset.isAddress;
    return { ...shared, offset, isScaled: opener === '[' && !isLabel };
  }

  /** Beside the data pointer, a label stands for its distance from where that points. */
  private constant(isBesideDataPointer: boolean): Constant {
    const at = this.skipBlanks();
    const parsed = this.statement.expression(at) ?? this.fail('an operand');
    this.offset = parsed.end;
    const { isAddress, isKnown } = parsed.value;
    const base: Value | undefined =
      isAddress && isBesideDataPointer ? this.statement.symbol?.(STATIC_BASE) : undefined;
    const own = isAddress && HERE.test(this.text.slice(at, parsed.end)) ? this.distance : 0;
    const value = parsed.value.value + BigInt(own) - (base?.value ?? 0n);
    if (isKnown && value !== BigInt.asIntN(32, value) && value !== BigInt.asUintN(32, value)) {
      throw new StatementError(`${value} does not fit in 32 bits`, at);
    }
    return { kind: 'constant', value: Number(BigInt.asIntN(32, value)), isAddress, isPending: !isKnown };
  }

  private skipBlanks(): number {
    while (this.text[this.offset] === ' ' || this.text[this.offset] === '\t') this.offset++;
    return this.offset;
  }

  private accept(token: string): boolean {
    const isNext = this.text.startsWith(token, this.skipBlanks());
    if (isNext) this.offset += token.length;
    return isNext;
  }

  private require(token: string): void {
    if (!this.accept(token)) this.fail(`'${token}'`);
  }

  private match(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.skipBlanks();
    const match = pattern.exec(this.text);
    if (match) this.offset = pattern.lastIndex;
    return match ?? undefined;
  }

  private fail(expected: string): never {
    const found = /^\.?\w{1,40}|^[^;]/.exec(this.text.slice(this.skipBlanks()))?.[0];
    throw new StatementError(
      `expected ${expected}, found ${found ? `'${found}'` : 'the end of the line'}`,
      this.offset,
    );
  }
}
