import { didYouMean } from '@lanewise/toolkit/isa';
import type { Findings } from '../findings.ts';
import { CODE_INSTRUCTIONS } from '../hardware.ts';
import { type Counters, constantValue } from './constant.ts';
import {
  type Constant,
  constant,
  type Instruction,
  type IntegerOperand,
  type IntegerOperation,
  type Label,
  type Listing,
  MASK,
  type Register,
  type Value,
} from './instructions.ts';
import type { Member } from './layout.ts';
import type { Expression } from './syntax.ts';
import { errorAt, type Token } from './tokens.ts';

/** What a name can stand for. A constant is the counter of an unrolled loop. */
export type Binding = Member | Value | Constant;

const BUILT_INS = new Map<string, IntegerOperand>([
  ['tid', { kind: 'tid' }],
  ['pid', { kind: 'pid' }],
  ['_vmask', MASK],
]);

/** Far more than could ever be packed into the code memory. It bounds the work of unrolling. */
const LONGEST_LISTING = 16 * CODE_INSTRUCTIONS;

/** The code made so far for one operator, and the names in scope. */
export class Emitter {
  readonly listing: Listing = [];
  readonly findings: Findings;
  readonly plainFunctions: ReadonlySet<string>;
  private readonly scopes: Map<string, Binding>[];

  constructor(members: ReadonlyMap<string, Member>, plainFunctions: ReadonlySet<string>, findings: Findings) {
    this.scopes = [new Map(members), new Map()];
    this.plainFunctions = plainFunctions;
    this.findings = findings;
  }

  readonly counters: Counters = (name) => {
    const binding = this.find(name);
    return binding?.kind === 'constant' ? binding.value : undefined;
  };

  constantOf(expression: Expression): number | undefined {
    return constantValue(expression, this.counters);
  }

  inScope(work: () => void): void {
    this.scopes.push(new Map());
    work();
    this.scopes.pop();
  }

  bind(at: Token, binding: Binding): void {
    const scope = this.scopes[this.scopes.length - 1];
    if (scope.has(at.text)) throw errorAt(at, `'${at.text}' is declared twice`);
    scope.set(at.text, binding);
  }

  lookUp(at: Token): Binding | IntegerOperand {
    const binding = this.find(at.text) ?? BUILT_INS.get(at.text.toLowerCase());
    if (binding) return binding;
    const known = this.scopes.flatMap((scope) => [...scope.keys()]);
    throw errorAt(at, `'${at.text}' is not declared${didYouMean(at.text, known)}`);
  }

  private find(name: string): Binding | undefined {
    return this.scopes.findLast((scope) => scope.has(name))?.get(name);
  }

  emit(instruction: Instruction): void {
    if (this.listing.length > LONGEST_LISTING) this.tooLong(instruction.at);
    this.listing.push(instruction);
  }

  place(label: Label, at: Token): void {
    if (this.listing.push(label) > LONGEST_LISTING) this.tooLong(at);
  }

  private tooLong(at: Token): never {
    throw errorAt(at, `out of code memory: the pcores hold ${CODE_INSTRUCTIONS} instructions`);
  }

  jump(label: Label, at: Token): void {
    this.emit({ kind: 'jump', at, label, operands: [] });
  }

  integer(
    at: Token,
    operation: IntegerOperation,
    operands: readonly IntegerOperand[],
    target: Register = temporaryRegister(),
  ): Register {
    this.emit({ kind: 'integer', at, operation, target, operands });
    return target;
  }

  move(at: Token, source: IntegerOperand, target: Register = temporaryRegister()): Register {
    return source === target ? target : this.integer(at, 'add', [source, constant(0)], target);
  }
}

export function newLabel(): Label {
  return { kind: 'label', address: -1 };
}

export function temporaryRegister(): Register {
  return { kind: 'register', role: 'int', slot: -1 };
}

export function temporaryValue(isVector: boolean, isWide = false): Value {
  return { kind: 'value', isVector: isVector || isWide, isWide, slot: -1 };
}
