import { FatalTextError, TextError } from '../../text/diagnostics.ts';
import type { IncludeRequest } from '../../text/includes.ts';
import { FileLines } from '../../text/lines.ts';
import { type BlockKind, Statements } from '../input.ts';
import { MacroBody } from '../macro-body.ts';
import { readArgument } from '../macros.ts';
import type { Operands } from '../operands.ts';
import type { Unit } from '../unit.ts';
import { type Directive, type Directives, named } from './directive.ts';

const MACRO: BlockKind = { openers: ['.macro'], closer: '.endm' };
const REPEAT: BlockKind = { openers: ['.rept', '.rep', '.irp', '.irpc'], closer: '.endr' };

/** Directives that decide which statements come next. */
export function flowDirectives(): Directives {
  return {
    '.macro': (unit, operands) => unit.macros.define(operands, unit.input.readBlock(MACRO)),
    '.endm': unmatched('.endm has no .macro before it'),
    '.exitm': (unit) => unit.input.exitExpansion(),
    '.purgem': (unit, operands) => operands.list(() => unit.macros.purge(operands)),
    '.altmacro': () => {
      throw new FatalTextError('the alternate macro syntax is not supported');
    },
    ...named('.rept .rep', repeat),
    '.irp': iterate(readValues),
    '.irpc': iterate(readCharacters),
    '.endr': unmatched('.endr has no .rept, .irp or .irpc before it'),
    '.include': include,
    '.end': (unit, operands) => {
      operands.rest();
      unit.input.stop();
    },
    ...named('.error .err', (_, operands) => {
      throw new TextError(operands.atEnd ? 'the source asks for an error here' : operands.quoted());
    }),
    ...named('.warning .print', (unit, operands) => {
      const message = operands.atEnd ? 'the source asks for a warning here' : operands.quoted();
      unit.assembly.options.onWarning?.(operands.line.diagnose(0, message));
    }),
  };
}

function unmatched(message: string): Directive {
  return () => {
    throw new TextError(message);
  };
}

function repeat(unit: Unit, operands: Operands): void {
  const statements = unit.input.readBlock(REPEAT);
  const count = Math.min(Number(unit.constant(operands)), Number.MAX_SAFE_INTEGER);
  if (count < 0) throw new TextError('a repeat count cannot be negative', operands.line, operands.operandsAt);
  unit.input.push(
    'expansion',
    new MacroBody(statements, []).expand(unit.assembly, count, () => []),
  );
}

/** With no values, the block runs once with an empty one. */
function iterate(readList: (operands: Operands) => string[]): Directive {
  return (unit, operands) => {
    const statements = unit.input.readBlock(REPEAT);
    const body = new MacroBody(statements, [operands.name('a parameter name'), '@']);
    operands.accept(',');
    const values = readList(operands);
    const valuesFor = (round: number): string[] => [values[round] ?? '', String(unit.macros.uses)];
    unit.input.push('expansion', body.expand(unit.assembly, Math.max(1, values.length), valuesFor));
  };
}

function readValues(operands: Operands): string[] {
  const values: string[] = [];
  for (; !operands.atEnd; operands.accept(',')) values.push(readArgument(operands));
  return values;
}

function readCharacters(operands: Operands): string[] {
  return [...(operands.peek() === '"' ? operands.quoted() : operands.rest().replace(/[ \t]/g, ''))];
}

export function includeRequest(operands: Operands): IncludeRequest {
  const { line, operandsAt } = operands;
  return {
    name: operands.quoted().replaceAll('\\\\', '\\'),
    fromFile: line.source.name,
    line,
    offset: operandsAt,
  };
}

function include(unit: Unit, operands: Operands): void {
  const { assembly, input } = unit;
  const { includes, dialect } = assembly;
  const request = includeRequest(operands);
  const source = includes.text(includes.file(request), request, input.depth.file);
  const lines = new FileLines(source, { label: 'included from', from: operands.line });
  input.push('file', new Statements(unit.inGnuSyntax(lines), dialect.lineComments));
}
