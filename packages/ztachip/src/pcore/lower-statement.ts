import { LANES } from '../hardware.ts';
import { applyOperator, requireConstant } from './constant.ts';
import { type Binding, type Emitter, newLabel } from './emitter.ts';
import { constant, type Label, type Place } from './instructions.ts';
import { allocate, elementCount, isAccumulator, registerRole, shapeOf, type Usage } from './layout.ts';
import { branchWhen, isRelation, lowerChoice, lowerEffect } from './lower-condition.ts';
import { literal } from './lower-data.ts';
import { lowerInteger } from './lower-integer.ts';
import type { Declaration, Expression, FunctionDefinition, Statement, StatementOf } from './syntax.ts';
import { diagnose, errorAt } from './tokens.ts';

/** Where `break`, `continue` and `return` go. */
type Exits = Partial<Record<'break' | 'continue' | 'return', Label>>;

export class StatementLowering {
  private readonly emitter: Emitter;
  private readonly definition: FunctionDefinition;
  private readonly usage: Usage;
  /** A declaration in an unrolled loop is met many times, and has one home. */
  private readonly homes = new Map<Declaration, Binding>();

  /** Locals that need an address are added to `usage`. */
  constructor(emitter: Emitter, definition: FunctionDefinition, usage: Usage) {
    this.emitter = emitter;
    this.definition = definition;
    this.usage = usage;
  }

  lowerBody(): void {
    const end = newLabel();
    this.lower(this.definition.body, { return: end });
    this.emitter.place(end, this.definition.at);
  }

  private lower(statement: Statement, exits: Exits): void {
    const { emitter } = this;
    switch (statement.kind) {
      case 'block':
        emitter.inScope(() => {
          for (const inner of statement.body) this.lower(inner, exits);
        });
        break;
      case 'declare':
        for (const declaration of statement.declarations) this.declare(declaration);
        break;
      case 'expression':
        lowerEffect(emitter, statement.expression);
        break;
      case 'if':
        lowerChoice(emitter, statement, (arm) => this.lower(arm, exits));
        break;
      case 'loop':
        if (statement.isUnrolled) this.unroll(statement, exits);
        else this.loop(statement, exits);
        break;
      case 'switch':
        emitter.inScope(() => this.switch(statement, exits));
        break;
      case 'case':
        throw errorAt(statement.at, `'${statement.at.text}' must be directly inside a switch`);
      default: {
        const label = exits[statement.kind];
        if (!label) throw errorAt(statement.at, `'${statement.kind}' is not inside a loop`);
        emitter.jump(label, statement.at);
      }
    }
  }

  /** The test is at the bottom, where ztachip's compiler puts it. That decides tests on data. */
  private loop({ at, start, test, advance, body, testsFirst }: StatementOf<'loop'>, exits: Exits): void {
    const { emitter } = this;
    const [top, next, check, end] = [newLabel(), newLabel(), newLabel(), newLabel()];
    if (start) lowerEffect(emitter, start);
    if (testsFirst) emitter.jump(check, at);
    emitter.place(top, at);
    this.lower(body, { ...exits, break: end, continue: next });
    emitter.place(next, at);
    if (advance) lowerEffect(emitter, advance);
    emitter.place(check, at);
    if (test) branchWhen(emitter, test, true, top);
    else emitter.jump(top, at);
    emitter.place(end, at);
  }

  private unroll({ at, start, test, advance, body }: StatementOf<'loop'>, exits: Exits): void {
    const { emitter } = this;
    const counter = start?.kind === 'assign' && start.at.text === '=' ? start : undefined;
    const isCounter = ({ kind, at }: Expression): boolean =>
      kind === 'name' && at.text === counter?.target.at.text;
    const step = advance && this.stepOf(advance, isCounter);
    if (!counter || !step || test?.kind !== 'binary' || !isRelation(test.at.text) || !isCounter(test.left)) {
      throw errorAt(at, "an unrolled loop must have the form 'for (i = 0; i < 4; i++)', with constants");
    }
    emitter.lookUp(counter.target.at);
    const [first, bound] = [counter.value, test.right].map((it) =>
      requireConstant(it, 'the bound of an unrolled loop', emitter.counters),
    );
    const end = newLabel();
    for (let value = first; applyOperator(test.at.text, value, bound); value += step) {
      const next = newLabel();
      emitter.inScope(() => {
        emitter.bind(counter.target.at, constant(value));
        this.lower(body, { ...exits, break: end, continue: next });
      });
      emitter.place(next, at);
    }
    emitter.place(end, at);
  }

  private stepOf(advance: Expression, isCounter: (expression: Expression) => boolean): number | undefined {
    if ((advance.kind !== 'step' && advance.kind !== 'assign') || !isCounter(advance.target))
      return undefined;
    if (advance.kind === 'step') return advance.at.text === '++' ? 1 : -1;
    let [operator, amount] = [advance.at.text[0], advance.value];
    if (operator === '=' && amount.kind === 'binary' && isCounter(amount.left)) {
      [operator, amount] = [amount.at.text, amount.right];
    }
    const size = this.emitter.constantOf(amount);
    if (size === undefined || (operator !== '+' && operator !== '-')) return undefined;
    return operator === '+' ? size : -size;
  }

  private switch({ at, subject, body }: StatementOf<'switch'>, exits: Exits): void {
    const { emitter } = this;
    const value = lowerInteger(emitter, subject);
    const labels = new Map<Statement, Label>();
    const end = newLabel();
    let fallback = end;
    for (const statement of body) {
      if (statement.kind !== 'case') continue;
      const label = newLabel();
      labels.set(statement, label);
      if (!statement.value) {
        fallback = label;
        continue;
      }
      const operands = [value, constant(requireConstant(statement.value, 'a case', emitter.counters))];
      emitter.emit({ kind: 'branch', at: statement.at, relation: '==', operands, label });
    }
    emitter.jump(fallback, at);
    for (const statement of body) {
      const label = labels.get(statement);
      if (label) emitter.place(label, statement.at);
      else this.lower(statement, { ...exits, break: end });
    }
    emitter.place(end, at);
  }

  private declare(declaration: Declaration): void {
    const home = this.homes.get(declaration) ?? this.newHome(declaration);
    this.homes.set(declaration, home);
    this.emitter.bind(declaration.at, home);
    if (declaration.initial) this.initialize(declaration, declaration.initial, home);
  }

  private newHome(declaration: Declaration): Binding {
    const { at, type, className, isShared, isGlobal, dimensions, initial = [] } = declaration;
    if (className || isShared || isGlobal)
      throw errorAt(at, 'a local cannot be shared, global or in a class');
    const role = registerRole(declaration);
    if (role) return { kind: 'register', role, name: at.text, slot: -1 };
    const needsAddress =
      dimensions.length > 0 || initial.length > 1 || this.definition.addressedNames.has(at.text);
    if (needsAddress) return allocate(declaration, this.usage);
    return {
      kind: 'value',
      isVector: type !== 'int16',
      isWide: isAccumulator(declaration),
      name: at.text,
      slot: -1,
    };
  }

  private initialize({ at }: Declaration, initial: readonly Expression[], home: Binding): void {
    const { emitter } = this;
    const values = initial.map((it) => requireConstant(it, 'an initial value', emitter.counters));
    const isArray = home.kind === 'variable' && home.space !== 'accumulator';
    const wanted = isArray ? elementCount(shapeOf(home)) : 1;
    const fillsLanes =
      values.length === 1 &&
      (isArray ? wanted === LANES && home.isVector : home.kind === 'value' && home.isVector);
    if (values.length !== wanted && !fillsLanes)
      throw errorAt(at, `'${at.text}' needs ${wanted} initial values`);
    if (fillsLanes) emitter.findings.unportable.push(diagnose(at, `a vector needs ${LANES} initial values`));
    if (home.kind === 'register') emitter.move(at, constant(values[0]), home);
    if (home.kind !== 'value' && home.kind !== 'variable') return;
    for (let i = 0; i < wanted; i++) {
      let target: Place;
      if (home.kind === 'value') target = home;
      else if (isArray) target = { kind: 'memory', isVector: false, base: home, offset: home.address + i };
      else target = { kind: 'accumulator', base: home, offset: home.address };
      const operands = [literal(emitter, at, values[i % values.length])];
      emitter.emit({ kind: 'vector', at, operation: 'copy', target, operands });
    }
  }
}
