import { StatementError } from '../dialect.ts';
import type { Operands } from '../operands.ts';
import { sectionType } from '../sections.ts';
import type { Unit } from '../unit.ts';
import type { Directive, Directives } from './directive.ts';

export function sectionDirectives(): Directives {
  return {
    '.text': conventional('.text'),
    '.data': conventional('.data'),
    '.rodata': conventional('.rodata'),
    '.bss': conventional('.bss'),
    '.section': section,
    '.subsection': (unit, operands) => conventional(unit.section.name)(unit, operands),
    '.pushsection': (unit, operands) => {
      unit.sections.push();
      section(unit, operands);
    },
    '.popsection': (unit) => unit.sections.pop(),
    '.previous': (unit) => unit.sections.switchBack(),
  };
}

function conventional(name: string): Directive {
  return (unit, operands) => {
    const subsection = operands.atEnd ? 0 : Number(unit.constant(operands));
    unit.sections.switchTo(unit.sections.get(name, sectionType(name), subsection));
  };
}

/** `.section name, "flags", @type, …`. What follows the type matters only to a linker that merges sections. */
function section(unit: Unit, operands: Operands): void {
  const name = operands.peek() === '"' ? operands.quoted() : operands.match(/[^\s,]+/y);
  if (!name) throw operands.expected('a section name');
  if (/^__(TEXT|DATA)$/.test(name)) {
    throw new StatementError(
      'this is a Mach-O section; compile for Linux, or use ELF names such as .text',
      0,
    );
  }
  operands.accept(',');
  const subsection = Number(operands.match(/\d+/y));
  operands.accept(',');
  const flags = operands.atEnd ? '' : readFlags(operands);
  const isNobits = /^,\s*[@%"]nobits/.test(operands.rest());
  unit.sections.switchTo(unit.sections.get(name, sectionType(name, flags, isNobits), subsection));
}

function readFlags(operands: Operands): string {
  const start = operands.index;
  const flags = operands.quoted();
  const unknown = flags.search(/[^adeowxyMSGTRE?]/);
  if (unknown >= 0) throw new StatementError(`unknown section flag '${flags[unknown]}'`, start + 1 + unknown);
  return flags;
}
