import { didYouMean, LanewiseError } from '@lanewise/toolkit/isa';
import { TENSOR_VARIABLES } from '../hardware.ts';
import type { Span } from './cursor.ts';

/** What later uses need to know of the last `:=` in the text. */
export interface Definition {
  readonly takesArgument: boolean;
  readonly pad?: Span;
  readonly innerDimensions?: readonly Span[];
}

export interface TensorVariable {
  /** Which of a hart's descriptors holds it. */
  readonly register: number;
  readonly depth: number;
  definition?: Definition;
}

/** The `$name`s in scope. A scope ends with the brace that encloses the first mention. */
export class TensorVariables {
  private readonly variables = new Map<string, TensorVariable>();
  private depth = 0;

  /** Takes note of the braces in C code. */
  pass(code: string): void {
    for (const brace of code.match(/[{}]/g) ?? []) {
      this.depth += brace === '{' ? 1 : -1;
      for (const [name, { depth }] of this.variables) if (depth > this.depth) this.variables.delete(name);
    }
  }

  declare(name: string): TensorVariable {
    const known = this.variables.get(name);
    if (known) return known;
    const taken = [...this.variables.values()].map(({ register }) => register);
    if (taken.length >= TENSOR_VARIABLES) {
      throw new LanewiseError(`a hart has ${TENSOR_VARIABLES} tensor variables, and all are in use`);
    }
    let register = 0;
    while (taken.includes(register)) register++;
    const variable = { register, depth: this.depth };
    this.variables.set(name, variable);
    return variable;
  }

  use(name: string): { readonly register: number; readonly definition: Definition } {
    const { register, definition } = this.variables.get(name) ?? { register: 0 };
    if (definition) return { register, definition };
    const others = [...this.variables.keys()].filter((other) => other !== name);
    throw new LanewiseError(`'${name}' is not defined here${didYouMean(name, others)}`);
  }
}
