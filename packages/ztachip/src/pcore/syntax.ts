// The syntax tree of a pcore program. `at` is the token that a message points to.

import type { Token } from './tokens.ts';

export type Expression = { readonly at: Token } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name' }
  | { readonly kind: 'index'; readonly base: Expression; readonly index: Expression }
  | { readonly kind: 'call'; readonly args: readonly Expression[] }
  /** `at` is the operator, here and below. */
  | { readonly kind: 'unary'; readonly operand: Expression }
  | { readonly kind: 'step'; readonly target: Expression; readonly isPrefix: boolean }
  | Binary
  | { readonly kind: 'assign'; readonly target: Expression; readonly value: Expression }
  | {
      readonly kind: 'choice';
      readonly test: Expression;
      readonly ifTrue: Expression;
      readonly ifFalse: Expression;
    }
);

interface Binary {
  readonly kind: 'binary';
  readonly left: Expression;
  readonly right: Expression;
  /** True for the second `+` of `a + b + c`, and false for that of `(a + b) + c`. */
  readonly continuesChain: boolean;
}

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export type BaseType = 'int16' | 'vint16' | 'int32' | 'vint32' | 'int' | 'unsigned' | 'float' | 'void';

export interface Declaration {
  readonly at: Token;
  readonly type: BaseType;
  readonly className?: string;
  readonly isPointer: boolean;
  readonly isShared: boolean;
  readonly isGlobal: boolean;
  readonly dimensions: readonly Expression[];
  /** The values in order, whatever braces group them. */
  readonly initial?: readonly Expression[];
}

export type Statement = { readonly at: Token } & (
  | { readonly kind: 'block'; readonly body: readonly Statement[] }
  | { readonly kind: 'declare'; readonly declarations: readonly Declaration[] }
  | { readonly kind: 'expression'; readonly expression: Expression }
  | {
      readonly kind: 'if';
      readonly test: Expression;
      readonly ifTrue: Statement;
      readonly ifFalse?: Statement;
    }
  | Loop
  | { readonly kind: 'switch'; readonly subject: Expression; readonly body: readonly Statement[] }
  /** With no value, `default`. */
  | { readonly kind: 'case'; readonly value?: Expression }
  | { readonly kind: 'break' | 'continue' | 'return' }
);

interface Loop {
  readonly kind: 'loop';
  readonly start?: Expression;
  readonly test?: Expression;
  readonly advance?: Expression;
  readonly body: Statement;
  readonly testsFirst: boolean;
  readonly isUnrolled: boolean;
}

export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

export interface FunctionDefinition {
  readonly at: Token;
  readonly className: string;
  readonly parameters: readonly Declaration[];
  readonly body: Statement;
  /** Names that are indexed or have their address taken, and so need a place in memory. */
  readonly addressedNames: ReadonlySet<string>;
}

export interface SyntaxTree {
  readonly members: readonly Declaration[];
  readonly operators: readonly FunctionDefinition[];
  /** Functions that are not `_kernel_`. */
  readonly plainFunctions: ReadonlySet<string>;
}
