import { quote } from '../../text/diagnostics.ts';
import { StatementError } from '../dialect.ts';
import type { Operands } from '../operands.ts';
import { UNKNOWN } from '../quantity.ts';
import { BSS } from '../sections.ts';
import type { Binding } from '../symbols.ts';
import type { Unit } from '../unit.ts';
import { type Directive, type Directives, named } from './directive.ts';
import { moveTo, readAlignment } from './padding.ts';

export function symbolDirectives(): Directives {
  return {
    ...named('.set .equ', assignment(true)),
    '.equiv': assignment(false),
    ...named('.global .globl', bind('global')),
    '.weak': bind('weak'),
    '.local': bind('local'),
    '.size': size,
    '.comm': common(false),
    '.lcomm': common(true),
    '.unreq': (unit, operands) => {
      const name = operands.name('a register alias').toLowerCase();
      unit.aliases.add(name, { serial: unit.assembly.serial, register: undefined });
    },
  };
}

function assignment(isVariable: boolean): Directive {
  return (unit, operands) => {
    const name = operands.name();
    operands.require(',');
    assign(unit, name, operands, isVariable);
  };
}

/** Gives `name` the value of the expression that comes next. */
export function assign(unit: Unit, name: string, operands: Operands, isVariable: boolean): void {
  if (name === '.') {
    moveTo(unit, operands);
    return;
  }
  const earlier = unit.symbols.latest(name);
  if (earlier && !isVariable) {
    throw new StatementError(`${quote(name)} is already defined at ${earlier.line.describePlace()}`, 0);
  }
  const reading = unit.expression(operands);
  const { quantity, line } = reading;
  // The expression itself still sees the old value, as in `.set i, i + 1`.
  const serial = ++unit.assembly.serial;
  unit.define(name, {
    serial,
    line,
    isVariable,
    quantity,
    formula: quantity === UNKNOWN ? reading : undefined,
  });
}

/** `name .req register` */
export function defineAlias(unit: Unit, name: string, operands: Operands): void {
  const { serial, options } = unit.assembly;
  const target = operands.name('a register');
  const register = unit.registerAlias(target, serial) ?? target;
  const earlier = unit.registerAlias(name, serial);
  if (earlier === undefined) {
    unit.aliases.add(name.toLowerCase(), { serial, register });
  } else if (earlier.toLowerCase() !== register.toLowerCase()) {
    const message = `${quote(name)} stays an alias of ${quote(earlier)}; use .unreq to change it`;
    options.onWarning?.(operands.line.diagnose(0, message));
  }
}

function bind(binding: Binding): Directive {
  return ({ symbols }, operands) => {
    do {
      const name = operands.name();
      const staysWeak = binding === 'global' && symbols.bindings.get(name) === 'weak';
      if (!staysWeak) symbols.bindings.set(name, binding);
    } while (operands.accept(','));
  };
}

function size(unit: Unit, operands: Operands): void {
  const name = operands.name();
  operands.require(',');
  unit.whenKnown(unit.expression(operands), (value) =>
    unit.symbols.sizes.set(name, Math.max(0, Number(value))),
  );
}

const LARGEST_NATURAL_ALIGNMENT = 16;

/** `.comm name, size, alignment`: zeroed space, which files share unless the name is local. */
function common(isLocal: boolean): Directive {
  return (unit, operands) => {
    const { symbols } = unit;
    const name = operands.name();
    operands.require(',');
    const sizeAt = operands.index;
    const size = Number(unit.constant(operands));
    if (size < 0) throw new StatementError('a size cannot be negative', sizeAt);
    const natural = Math.min(LARGEST_NATURAL_ALIGNMENT, 2 ** Math.ceil(Math.log2(Math.max(1, size))));
    const alignment = operands.hasOptional() ? readAlignment(unit, operands) : natural;
    if (!isLocal && symbols.bindings.get(name) !== 'local') {
      symbols.commons.set(name, { size, alignment, line: operands.line });
      return;
    }
    // Its own subsection keeps it from landing in the middle of what the user is laying out in .bss.
    const section = unit.sections.get('.bss', BSS, Number.POSITIVE_INFINITY);
    section.align(alignment);
    unit.define(name, unit.label(operands.line, section));
    section.reserve(size);
    symbols.sizes.set(name, size);
  };
}
