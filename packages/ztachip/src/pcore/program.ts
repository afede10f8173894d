import { type Diagnostic, didYouMean, LanewiseError, printable } from '@lanewise/toolkit/isa';
import type { Instruction, Variable } from './instructions.ts';
import type { ClassLayout, Member, ParameterLayout } from './layout.ts';

export interface Operator extends ParameterLayout {
  /** `class::name`. */
  readonly name: string;
  readonly className: string;
  readonly code: readonly Instruction[];
}

/** The start of shared memory, where the runtime puts a program's literals. */
const LITERAL_POOL: Variable = {
  kind: 'variable',
  name: 'root.constant',
  space: 'shared',
  isVector: false,
  dimensions: [256],
  address: 0,
};

/** A compiled `.p` file, ready for `machine.load`. */
export class PcoreProgram {
  readonly file: string;
  /** Code that compiles, but does not do on the hardware what it seems to say. */
  readonly warnings: readonly Diagnostic[];
  /** @internal */
  readonly literals: readonly number[];
  private readonly classes: ReadonlyMap<string, ClassLayout>;
  private readonly operators: ReadonlyMap<string, Operator>;
  private readonly reachable = new Map([[LITERAL_POOL.name, LITERAL_POOL]]);

  /** @internal */
  constructor(
    file: string,
    classes: ReadonlyMap<string, ClassLayout>,
    operators: ReadonlyMap<string, Operator>,
    literals: readonly number[],
    warnings: readonly Diagnostic[],
  ) {
    this.file = file;
    this.classes = classes;
    this.operators = operators;
    this.literals = literals;
    this.warnings = warnings;
  }

  /** Each as `class::name`. */
  get operatorNames(): string[] {
    return [...this.operators.keys()];
  }

  /** Each as `class::member` or `class::operator.parameter`. */
  get variableNames(): string[] {
    const members = [...this.classes].map(([name, it]) =>
      [...it.members.keys()].map((key) => `${name}::${key}`),
    );
    const parameters = [...this.operators].map(([name, it]) =>
      [...it.parameters.keys()].map((key) => `${name}.${key}`),
    );
    return [...members, ...parameters].flat();
  }

  /** @internal */
  operator(name: string): Operator {
    const operator = this.operators.get(name);
    if (operator) return operator;
    throw this.missing('operator', name, this.operatorNames);
  }

  /** @internal */
  findVariable(name: string): Member | undefined {
    const [, owner = '', parameter] = /^(\w+::\w+)(?:\.(\w+))?$/.exec(name) ?? [];
    const [className, member] = owner.split('::');
    const members = this.classes.get(className)?.members;
    if (!parameter) return members?.get(member);
    const operator = this.operators.get(owner);
    return operator && (operator.parameters.get(parameter) ?? members?.get(parameter));
  }

  /** @internal */
  variable(name: string): Member {
    const variable = this.findVariable(name);
    if (variable) return variable;
    throw this.missing('variable', name, this.variableNames);
  }

  /** @internal A variable that transfers can reach. */
  data(name: string): Variable {
    const variable = this.reachable.get(name) ?? this.variable(name);
    if (variable.kind === 'register' || variable.space === 'accumulator') {
      throw new LanewiseError(`transfers reach only int16 and vint16 variables, and '${name}' is not one`);
    }
    this.reachable.set(name, variable);
    return variable;
  }

  /** @internal Which register `class::operator.parameter` names. */
  globalPosition(name: string): number {
    const [operator, parameter] = name.split('.');
    const position = this.operator(operator).globals.indexOf(parameter);
    if (position >= 0) return position;
    const known = this.operator(operator).globals.map((global) => `${operator}.${global}`);
    throw this.missing('_global parameter', name, known);
  }

  private missing(what: string, name: string, known: readonly string[]): LanewiseError {
    return new LanewiseError(printable(`${this.file} has no ${what} '${name}'${didYouMean(name, known)}`));
  }
}
