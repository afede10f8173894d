// Conditions, and expressions that may be for either unit.

import { type Emitter, newLabel, temporaryRegister } from './emitter.ts';
import { constant, isVector, type Label, type Relation } from './instructions.ts';
import { DATA_FUNCTIONS, lowerDataAssignment, lowerNarrow } from './lower-data.ts';
import { lowerInteger, lowerIntegerAssignment, lowerStep } from './lower-integer.ts';
import type { Expression, ExpressionOf } from './syntax.ts';
import { diagnose, type Token } from './tokens.ts';

const OPPOSITES: Readonly<Record<Relation, Relation>> = {
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  '==': '!=',
  '!=': '==',
};

export function isRelation(text: string): text is Relation {
  return Object.hasOwn(OPPOSITES, text);
}

/** Whether an expression is for the vector unit. */
export function isData(emitter: Emitter, expression: Expression): boolean {
  const { at } = expression;
  switch (expression.kind) {
    case 'number':
      return false;
    case 'name': {
      const binding = emitter.lookUp(at);
      return binding.kind === 'value' || (binding.kind === 'variable' && binding.dimensions.length === 0);
    }
    case 'index':
      return true;
    case 'call':
      return DATA_FUNCTIONS.has(at.text.toUpperCase());
    case 'unary':
      return at.text !== '&' && isData(emitter, expression.operand);
    case 'binary':
      return isData(emitter, expression.right) || (at.text !== ',' && isData(emitter, expression.left));
    case 'choice':
      return isData(emitter, expression.ifTrue) || isData(emitter, expression.ifFalse);
    default:
      return isData(emitter, expression.target);
  }
}

/** An expression whose value is not used. */
export function lowerEffect(emitter: Emitter, expression: Expression): void {
  if (expression.kind === 'binary' && expression.at.text === ',') {
    lowerEffect(emitter, expression.left);
    lowerEffect(emitter, expression.right);
  } else if (expression.kind === 'choice') {
    lowerChoice(emitter, expression, (arm) => lowerEffect(emitter, arm));
  } else if (isData(emitter, expression)) {
    if (expression.kind === 'assign') lowerDataAssignment(emitter, expression);
    else lowerNarrow(emitter, expression);
  } else if (expression.kind === 'assign') {
    lowerIntegerAssignment(emitter, expression);
  } else if (expression.kind === 'step') {
    lowerStep(emitter, expression);
  } else {
    lowerInteger(emitter, expression);
  }
}

/** The branches of `if` and `?:`. */
export function lowerChoice<Arm>(
  emitter: Emitter,
  { at, test, ifTrue, ifFalse }: { at: Token; test: Expression; ifTrue: Arm; ifFalse?: Arm },
  lowerArm: (arm: Arm) => void,
): void {
  const [otherwise, end] = [newLabel(), newLabel()];
  branchWhen(emitter, test, false, otherwise);
  lowerArm(ifTrue);
  if (ifFalse) emitter.jump(end, at);
  emitter.place(otherwise, at);
  if (ifFalse) lowerArm(ifFalse);
  emitter.place(end, at);
}

/** Goes to `label` when the test comes out as `outcome`. */
export function branchWhen(emitter: Emitter, test: Expression, outcome: boolean, label: Label): void {
  const { at } = test;
  const folded = emitter.constantOf(test);
  if (folded !== undefined) {
    if ((folded !== 0) === outcome) emitter.jump(label, at);
  } else if (test.kind === 'unary' && at.text === '!') {
    if (test.operand.kind === 'binary' && /^([<>=!]=|[<>]|&&|\|\|)$/.test(test.operand.at.text)) {
      emitter.findings.unportable.push(
        diagnose(at, "'!' cannot negate a comparison; reverse the comparison"),
      );
    }
    branchWhen(emitter, test.operand, !outcome, label);
  } else if (test.kind === 'binary' && (at.text === '&&' || at.text === '||')) {
    branchOnLogic(emitter, test, outcome, label);
  } else if (test.kind === 'binary' && isRelation(at.text)) {
    branchOnRelation(emitter, at, outcome ? at.text : OPPOSITES[at.text], [test.left, test.right], label);
  } else {
    branchOnRelation(emitter, at, outcome ? '!=' : '==', [test, { kind: 'number', at, value: 0 }], label);
  }
}

function branchOnLogic(emitter: Emitter, test: ExpressionOf<'binary'>, outcome: boolean, label: Label): void {
  const decisive = test.at.text === '||';
  const end = newLabel();
  branchWhen(emitter, test.left, decisive, decisive === outcome ? label : end);
  branchWhen(emitter, test.right, outcome, label);
  emitter.place(end, test.at);
}

function branchOnRelation(
  emitter: Emitter,
  at: Token,
  relation: Relation,
  sides: Expression[],
  label: Label,
): void {
  if (!sides.some((side) => isData(emitter, side))) {
    emitter.emit({
      kind: 'branch',
      at,
      relation,
      label,
      operands: sides.map((side) => lowerInteger(emitter, side)),
    });
    return;
  }
  const operands = sides.map((side) => lowerNarrow(emitter, side));
  if (!operands.some(isVector)) {
    const message =
      'a test on scalar data works only when the two sides differ by 0 or 1; compare ints instead';
    emitter.findings.warnings.push(diagnose(at, message));
  }
  const target = temporaryRegister();
  emitter.emit({ kind: 'compare', at, relation, target, operands });
  emitter.emit({ kind: 'branch', at, relation: '!=', label, operands: [target, constant(0)] });
}
