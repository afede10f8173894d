import type { Operands } from '../operands.ts';
import type { Unit } from '../unit.ts';
import { type Directive, type Directives, named } from './directive.ts';

type Test = (unit: Unit, operands: Operands) => boolean;

/** The only directives that are read while statements are being skipped. */
export function conditionalDirectives(): Directives {
  const isNonZero = compared((value) => value !== 0n);
  return {
    ...named('.if .ifne', opening(isNonZero)),
    '.ifeq': opening(not(isNonZero)),
    '.iflt': opening(compared((value) => value < 0n)),
    '.ifle': opening(compared((value) => value <= 0n)),
    '.ifgt': opening(compared((value) => value > 0n)),
    '.ifge': opening(compared((value) => value >= 0n)),
    '.ifdef': opening(isDefined),
    ...named('.ifndef .ifnotdef', opening(not(isDefined))),
    '.ifb': opening(isBlank),
    '.ifnb': opening(not(isBlank)),
    '.ifc': opening(areSameText),
    '.ifnc': opening(not(areSameText)),
    '.ifeqs': opening(areSameStrings),
    '.ifnes': opening(not(areSameStrings)),
    '.elseif': (unit, operands) => {
      unit.input.conditions.branch('.elseif', () => decide(isNonZero, unit, operands));
      operands.rest();
    },
    '.else': (unit) => unit.input.conditions.branch('.else'),
    '.endif': (unit) => unit.input.conditions.close(),
  };
}

function opening(test: Test): Directive {
  return (unit, operands) => {
    unit.input.conditions.open(operands.line, () => decide(test, unit, operands));
    operands.rest();
  };
}

function decide(test: Test, unit: Unit, operands: Operands): boolean {
  const result = test(unit, operands);
  operands.requireEnd();
  return result;
}

function not(test: Test): Test {
  return (unit, operands) => !test(unit, operands);
}

function compared(test: (value: bigint) => boolean): Test {
  return (unit, operands) => test(unit.constant(operands));
}

function isDefined({ symbols }: Unit, operands: Operands): boolean {
  const name = operands.name();
  return symbols.latest(name) !== undefined || symbols.commons.has(name);
}

function isBlank(_: Unit, operands: Operands): boolean {
  return operands.rest() === '';
}

/** Blanks count only between words, since GNU as removes the others before it compares. */
function areSameText(_: Unit, operands: Operands): boolean {
  const squeezed = (text: string): string =>
    text.replace(/[ \t]+/g, ' ').replace(/ (?![\w.$])|(?<![\w.$]) /g, '');
  const first = operands.match(/"[^"]*"|[^,]*/y);
  operands.require(',');
  const second = operands.rest();
  return first.startsWith('"') ? first === second : squeezed(first) === squeezed(second);
}

function areSameStrings(_: Unit, operands: Operands): boolean {
  const first = operands.stringBytes();
  operands.require(',');
  return first.join() === operands.stringBytes().join();
}
