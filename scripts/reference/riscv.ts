import { target } from '../../packages/rvv-ext/src/target.ts';
import { type Entry, entriesOf, instructionTable } from './instructions.ts';
import { groupBy } from './markdown.ts';

/** Some extensions conflict, so no one hart has them all. */
const ISAS = {
  RV32: ['rv32gcbv_zfh_zvfh_xmatrix_xime', 'rv32gcv_zvw', 'rv32gc_xtheadc'],
  RV64: ['rv64gcbv_zfh_zvfh_xmatrix_xime_xtensor', 'rv64gc_xtheadc'],
};

/** A section for each extension. An instruction that needs more is listed under the one that defines it. */
export function riscvSections(): string[] {
  requireEveryExtension(Object.values(ISAS).flat());
  const variants = { RV32: ISAS.RV32.map((isa) => ({ isa })), RV64: ISAS.RV64.map((isa) => ({ isa })) };
  const byExtension = groupBy(entriesOf(target, variants), ({ features }) => features[0]);
  const withoutOwn = (entry: Entry): Entry => ({ ...entry, features: entry.features.slice(1) });
  const sections = target.catalog.extensions.filter(({ name }) => byExtension.has(name));
  return [
    sections.map(({ name }) => `[${name}](#${name})`).join(' · '),
    ...sections.flatMap(({ name, summary }) => [
      `## ${name}`,
      `${summary}.`,
      instructionTable((byExtension.get(name) ?? []).map(withoutOwn)),
    ]),
  ];
}

function requireEveryExtension(isas: readonly string[]): void {
  const covered = isas.flatMap((isa) => target.catalog.parse(isa).extensions);
  const missing = target.catalog.extensions.filter((it) => it.instructions && !covered.includes(it));
  if (missing.length > 0) throw new Error(`no ISA in riscv.ts has ${missing.map(({ name }) => name)}`);
}
