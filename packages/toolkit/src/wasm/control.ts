import {
  type Callable,
  type Code,
  type DefinedFunction,
  type Expr,
  type I32,
  type Label,
  type Local,
  type Signature,
  TYPE_CODES,
  unsignedLeb,
  type ValueType,
} from './code.ts';

const NO_RESULT = 0x40;
const OPCODES = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
};

export const unreachable: Code = OPCODES.unreachable;

/** A branch to `label` goes to the end of `body`. */
export function block(label: Label, body: Code): Code {
  return { kind: 'scope', opening: [OPCODES.block, NO_RESULT], label, body };
}

/** A branch to `label` goes to the start of `body`. */
export function loop(label: Label, body: Code): Code {
  return { kind: 'scope', opening: [OPCODES.loop, NO_RESULT], label, body };
}

export function when(condition: I32, then: Code, otherwise?: Code): Code {
  const body = otherwise === undefined ? then : [then, OPCODES.else, otherwise];
  return { kind: 'scope', opening: [condition.code, OPCODES.if, NO_RESULT], body };
}

/** `when`, with a hint that lets the compiler keep `then` out of the way. */
export function rarely(condition: I32, then: Code): Code {
  const hint = { kind: 'hint', isLikely: false } as const;
  return { kind: 'scope', opening: [condition.code, hint, OPCODES.if, NO_RESULT], body: then };
}

/** Evaluates only the chosen side. */
export function choose<Type extends ValueType>(
  condition: I32,
  then: Expr<Type>,
  otherwise: Expr<Type>,
): Expr<Type> {
  const opening = [condition.code, OPCODES.if, TYPE_CODES[then.type]];
  return {
    type: then.type,
    code: { kind: 'scope', opening, body: [then.code, OPCODES.else, otherwise.code] },
  };
}

/** Evaluates both sides, and picks one without a branch. */
export function select<Type extends ValueType>(
  condition: I32,
  then: Expr<Type>,
  otherwise: Expr<Type>,
): Expr<Type> {
  return { type: then.type, code: [then.code, otherwise.code, condition.code, OPCODES.select] };
}

export function branch(label: Label): Code {
  return [OPCODES.br, { kind: 'depth', label }];
}

export function branchIf(condition: I32, label: Label): Code {
  return [condition.code, OPCODES.brIf, { kind: 'depth', label }];
}

/** Goes to `labels[index]`, or to the last if there are too few. */
export function branchTable(index: I32, labels: readonly Label[]): Code {
  const depths = labels.map((label): Code => ({ kind: 'depth', label }));
  return [index.code, OPCODES.brTable, unsignedLeb(labels.length - 1), depths];
}

export function returnValue(value: Expr): Code {
  return [value.code, OPCODES.return];
}

export function assign<Type extends ValueType>(local: Local<Type>, value: Expr<NoInfer<Type>>): Code {
  return [value.code, OPCODES.localSet, unsignedLeb(local.index)];
}

export function call<Type extends ValueType>(
  callee: Callable & { result: Type },
  ...args: Expr[]
): Expr<Type> {
  return {
    type: callee.result,
    code: [args.map((arg) => arg.code), OPCODES.call, { kind: 'function', callee }],
  };
}

/** Calls entry `index` of the module's one table. */
export function callIndirect<Type extends ValueType>(
  signature: Signature & { result: Type },
  index: I32,
  ...args: Expr[]
): Expr<Type> {
  const operands = [...args, index].map((operand) => operand.code);
  return {
    type: signature.result,
    code: [operands, OPCODES.callIndirect, { kind: 'signature', signature }, 0],
  };
}

/** Numbers the parameters and locals of one function. */
export class Locals {
  readonly parameters: ValueType[] = [];
  readonly declared: ValueType[] = [];

  /** Parameters must be added before any other local. */
  parameter<Type extends ValueType>(type: Type): Local<Type> {
    return localAt(type, this.parameters.push(type) - 1);
  }

  declare<Type extends ValueType>(type: Type): Local<Type> {
    return localAt(type, this.parameters.length + this.declared.push(type) - 1);
  }

  /** The finished function. `body` must return, or leave the result on the stack. */
  define<Type extends ValueType>(result: Type, body: Code): DefinedFunction & { result: Type } {
    return { parameters: this.parameters, result, locals: this.declared, body };
  }
}

function localAt<Type extends ValueType>(type: Type, index: number): Local<Type> {
  return { type, index, code: [OPCODES.localGet, unsignedLeb(index)] };
}
