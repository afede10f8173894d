import type { LanewiseError } from '../errors.ts';
import { hex } from '../format.ts';
import type { ElfArchitecture, RelocationRule, RelocationTerms } from './architecture.ts';
import { SHT_CREL, SHT_REL, SHT_RELA, STT_SECTION } from './constants.ts';
import { type ElfFile, type ElfSymbol, isListed, type Section } from './elf-file.ts';
import type { RelocationRecord } from './records.ts';
import type { Placement } from './section-layout.ts';

/** A place in a section of an object. */
interface Site {
  readonly file: ElfFile;
  readonly section: Section;
  readonly offset: number;
}

export interface Relocation extends Site {
  readonly rule: RelocationRule;
  readonly symbol: ElfSymbol;
  readonly addend: bigint;
}

/** The terms that only the linker knows. */
export type SymbolTerms = Pick<RelocationTerms, 'S' | 'G' | 'GOT' | 'B' | 'isAbsent'>;

/** The relocations of each section that `isLoaded` accepts. Hints are left out. */
export function readRelocations(
  file: ElfFile,
  architecture: ElfArchitecture,
  isLoaded: (section: Section) => boolean,
): Map<Section, Relocation[]> {
  const bySection = new Map<Section, Relocation[]>();
  for (const table of file.sections) {
    if (table.type === SHT_CREL) throw file.error('compact relocations are not supported; omit -Wa,--crel');
    if (table.type !== SHT_REL && table.type !== SHT_RELA) continue;
    const section = file.section(table.info);
    if (!isLoaded(section)) continue;
    const relocations = bySection.get(section) ?? [];
    for (const record of file.relocations(table)) {
      const relocation = interpret({ file, section, offset: record.offset }, record, architecture);
      if (relocation) relocations.push(relocation);
    }
    bySection.set(section, relocations);
  }
  return bySection;
}

function interpret(
  site: Site,
  record: RelocationRecord,
  architecture: ElfArchitecture,
): Relocation | undefined {
  const { file, section, offset } = site;
  const symbol = file.symbol(record.symbolIndex);
  const rule = architecture.relocations[record.type];
  if (!rule)
    throw siteError(site, `relocation type ${record.type} against '${symbol.name}' is not supported`);
  if (!('field' in rule)) {
    if (rule.refusal) throw siteError(site, `${rule.name} against '${symbol.name}': ${rule.refusal}`);
    return undefined;
  }
  if (offset + rule.field.bytes > section.bytes.length) {
    throw file.corrupt(`a relocation lies outside ${section.name}`);
  }
  const addend = record.addend ?? rule.field.read(section.bytes.subarray(offset));
  return { file, section, offset, rule, symbol, addend };
}

/** Patches one section in place. */
export function applyRelocations(
  relocations: readonly Relocation[],
  { address, bytes }: Placement,
  symbolTerms: (relocation: Relocation) => SymbolTerms,
): void {
  let byAddress: Map<bigint, Relocation> | undefined;

  function placeOf({ offset }: Relocation): bigint {
    return BigInt(address + offset);
  }

  function evaluate(relocation: Relocation, isPartner: boolean): bigint {
    const { rule, addend, offset, file } = relocation;
    const value = rule.value({
      ...symbolTerms(relocation),
      A: addend,
      P: placeOf(relocation),
      V: rule.field.read(bytes.subarray(offset)),
      valueAt(partnerAddress: bigint): bigint {
        byAddress ??= new Map(relocations.map((each) => [placeOf(each), each]));
        const partner = byAddress.get(partnerAddress);
        // A partner may have no partner of its own, so a corrupt file cannot make a cycle.
        if (!partner || isPartner) throw relocationError(relocation, 'has no relocation to pair with');
        return evaluate(partner, true);
      },
    });
    // Addresses wrap around, as they do in the guest.
    return BigInt.asIntN(8 * file.wordBytes, value);
  }

  for (const relocation of relocations) {
    const value = evaluate(relocation, false);
    checkFit(relocation, value);
    relocation.rule.field.write(bytes.subarray(relocation.offset), value);
  }
}

function checkFit(relocation: Relocation, value: bigint): void {
  const { range, alignment } = relocation.rule;
  if (range && (value < range.min || value > range.max)) {
    const limits = `${signedHex(range.min)}..${signedHex(range.max)}`;
    throw relocationError(relocation, `is out of range: ${signedHex(value)} is not in ${limits}`);
  }
  if (alignment && value % BigInt(alignment) !== 0n) {
    throw relocationError(relocation, `is misaligned: ${signedHex(value)} is not a multiple of ${alignment}`);
  }
}

export function relocationError(relocation: Relocation, problem: string): LanewiseError {
  const { rule, symbol, addend } = relocation;
  const target = symbol.type === STT_SECTION ? `${symbol.name}+${signedHex(addend)}` : symbol.name;
  return siteError(relocation, `${rule.name} against '${target}' ${problem}`);
}

function siteError({ file, section, offset }: Site, message: string): LanewiseError {
  const enclosing = file.symbols.find(
    (symbol) =>
      symbol.home === section &&
      isListed(symbol) &&
      symbol.value <= offset &&
      offset < Number(symbol.value) + symbol.size,
  );
  return file.error(
    `${section.name}+${hex(offset)}${enclosing ? ` (in ${enclosing.name})` : ''}: ${message}`,
  );
}

function signedHex(value: bigint): string {
  return value < 0n ? `-${hex(-value)}` : hex(value);
}
