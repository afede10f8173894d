import type { Dialect } from '../dialect.ts';
import { InstructionStatement } from '../instruction.ts';
import { conditionalDirectives } from './conditionals.ts';
import { dataDirectives, instructionWords } from './data.ts';
import { type Directive, type Directives, ignore, named } from './directive.ts';
import { flowDirectives } from './flow.ts';
import { symbolDirectives } from './naming.ts';
import { paddingDirectives } from './padding.ts';
import { sectionDirectives } from './placement.ts';

/** Directives that speak only to debuggers, dynamic linkers and listings. So does every `.cfi_…`. */
const IGNORED = [
  '.file .loc .loc_mark_labels .ident .version .line .stabs .stabn .stabd .func .endfunc',
  '.type .extern .hidden .internal .protected .symver .addrsig .addrsig_sym .cg_profile .gnu_attribute',
  '.list .nolist .title .sbttl .psize .eject .noaltmacro',
];

export interface DirectiveEntry {
  readonly run: Directive;
  /** `conditional` ones run even in skipped text; `output` ones are passed over in a dropped section. */
  readonly role: 'conditional' | 'output' | 'other';
}

export type DirectiveTable = ReadonlyMap<string, DirectiveEntry>;

export const IGNORED_ENTRY: DirectiveEntry = { run: ignore, role: 'other' };

const tables = new WeakMap<Dialect, DirectiveTable>();

export function directivesOf(dialect: Dialect): DirectiveTable {
  const table = tables.get(dialect) ?? buildTable(dialect);
  tables.set(dialect, table);
  return table;
}

function buildTable(dialect: Dialect): DirectiveTable {
  const table = new Map<string, DirectiveEntry>();
  const add = (role: DirectiveEntry['role'], directives: Directives): void => {
    for (const [name, run] of Object.entries(directives)) table.set(name, { run, role });
  };
  add('output', { ...dataDirectives(dialect), ...paddingDirectives() });
  add('conditional', conditionalDirectives());
  add('other', {
    ...sectionDirectives(),
    ...symbolDirectives(),
    ...flowDirectives(),
    '.inst': instructionWords,
  });
  add('other', named([...IGNORED, ...(dialect.ignoredDirectives ?? [])].join(' '), ignore));
  for (const [name, nextState] of Object.entries(dialect.directives ?? {})) {
    const run: Directive = (unit, operands) => {
      unit.dialectState = nextState(new InstructionStatement(unit, name, operands.line, operands.operandsAt));
      operands.rest();
    };
    table.set(name, { run, role: 'other' });
  }
  return table;
}
