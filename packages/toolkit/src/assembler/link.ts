import { LanewiseError } from '../errors.ts';
import { byteSize } from '../format.ts';
import { alignUp, PAGE_BYTES } from '../memory/layout.ts';
import type { Program, ProgramSymbol, Segment, SourceLine } from '../program.ts';
import { quote } from '../text/diagnostics.ts';
import { lastAtOrBelow } from '../text/search.ts';
import type { Assembly } from './assembly.ts';
import { LIMITS } from './limits.ts';
import { repeatInto, type Section, type SectionKind } from './section.ts';
import { BSS } from './sections.ts';
import { type Common, isPrivateName } from './symbols.ts';
import type { Unit } from './unit.ts';

const SEGMENT_NAMES = { code: '.text', rodata: '.rodata', data: '.data', bss: '.bss' } as const;

/** The sections of one kind, at their addresses. */
interface Group {
  readonly kind: Exclude<SectionKind, 'dropped'>;
  readonly sections: readonly Section[];
  readonly address: number;
  readonly size: number;
}

/** Joins the files, gives everything its address, and finishes the statements that waited for that. */
export function link(assembly: Assembly, units: readonly Unit[], origin: number): Program {
  exportSymbols(assembly, units);
  allocateCommons(assembly, units);
  const groups = layOut(
    units.flatMap((unit) => unit.sections.all()),
    origin,
  );
  assembly.resolver.link(units.map((unit) => unit.symbols));
  assembly.finishFixups();

  const [code] = groups;
  const { nop, shortNop } = assembly.dialect;
  const segments = groups.map((group) => buildSegment(group, shortNop ?? nop));
  const symbols = listSymbols(assembly, units);
  const { entrySymbols = ['_start', 'main'] } = assembly.dialect;
  const [entry] = entrySymbols.flatMap((wanted) => symbols.filter(({ name }) => name === wanted));
  const filled = code.sections.filter(({ size }) => size > 0);
  return {
    segments: segments.filter(({ size }) => size > 0),
    entry: entry?.address ?? origin,
    code: segments[0].bytes,
    symbols,
    // A fragment that runs off its last instruction must not run into its literals.
    end: origin + code.size - (filled.at(-1)?.trailingPoolBytes ?? 0),
    sourceAt: lineFinder(filled),
  };
}

function exportSymbols({ resolver, diagnostics }: Assembly, units: readonly Unit[]): void {
  for (const { symbols } of units) {
    for (const [name, binding] of symbols.bindings) {
      const definition = symbols.latest(name);
      if (!definition || binding === 'local') continue;
      const earlier = resolver.exports.get(name);
      if (!earlier || (binding === 'global' && earlier.symbols.bindings.get(name) === 'weak')) {
        resolver.exports.set(name, { definition, symbols });
      } else if (binding === 'global') {
        const message = `${quote(name)} is already defined at ${earlier.definition.line.describePlace()}`;
        diagnostics.add(definition.line.diagnose(0, message), definition.serial);
      }
    }
  }
}

/** Each name gets the largest size and alignment that any file asks for. */
function allocateCommons(assembly: Assembly, units: readonly Unit[]): void {
  const { exports } = assembly.resolver;
  const merged = new Map<string, Common & { unit: Unit }>();
  for (const unit of units) {
    for (const [name, common] of unit.symbols.commons) {
      const strongest = exports.get(name)?.symbols.bindings.get(name);
      if (strongest === 'global' || unit.symbols.latest(name)) continue;
      const earlier = merged.get(name) ?? { ...common, unit };
      const size = Math.max(earlier.size, common.size);
      merged.set(name, { ...earlier, size, alignment: Math.max(earlier.alignment, common.alignment) });
    }
  }
  for (const [name, { unit, size, alignment, line }] of merged) {
    try {
      const section = unit.sections.get('COMMON', BSS);
      section.align(alignment);
      const definition = unit.label(line, section);
      section.reserve(size);
      unit.symbols.sizes.set(name, size);
      exports.set(name, { definition, symbols: unit.symbols });
    } catch (error) {
      assembly.report(error, { line, operandsAt: 0 });
    }
  }
}

function layOut(all: readonly Section[], origin: number): Group[] {
  const groups: Group[] = [];
  let next = origin;
  for (const kind of ['code', 'rodata', 'data', 'bss'] as const) {
    const sections = all.filter((section) => section.kind === kind);
    const alignment = sections.reduce((largest, section) => Math.max(largest, section.alignment), PAGE_BYTES);
    const address = kind === 'code' ? origin : alignUp(next, alignment);
    next = address;
    for (const section of sections) {
      section.address = alignUp(next, section.alignment);
      next = section.address + section.size;
    }
    const limit = kind === 'bss' ? LIMITS.bssBytes : LIMITS.programBytes;
    if (next - address > limit) {
      throw new LanewiseError(`once aligned, ${SEGMENT_NAMES[kind]} passes the limit of ${byteSize(limit)}`);
    }
    groups.push({ kind, sections, address, size: next - address });
  }
  return groups;
}

function buildSegment({ kind, sections, address, size }: Group, nop: Uint8Array): Segment {
  const bytes = new Uint8Array(kind === 'bss' ? 0 : size);
  let filled = 0;
  for (const section of kind === 'bss' ? [] : sections) {
    const start = (section.address ?? 0) - address;
    // Code may run on from one section into the next.
    if (kind === 'code') repeatInto(bytes.subarray(filled + ((start - filled) % nop.length), start), nop);
    bytes.set(section.bytes, start);
    filled = start + section.size;
  }
  const writable = sections.some((section) => section.isWritable);
  return { name: SEGMENT_NAMES[kind], address, bytes, size, writable, executable: kind === 'code' };
}

/** Global symbols come first, so that a search by name finds them before any file's local one. */
function listSymbols({ resolver }: Assembly, units: readonly Unit[]): ProgramSymbol[] {
  const listed: ProgramSymbol[] = [];
  const locals = units.flatMap(({ symbols }) =>
    [...symbols.names()]
      .filter((name) => !isPrivateName(name) && (symbols.bindings.get(name) ?? 'local') === 'local')
      .map((name) => [name, { definition: symbols.latest(name), symbols }] as const),
  );
  for (const [global, entries] of [
    [true, resolver.exports],
    [false, locals],
  ] as const) {
    for (const [name, { definition, symbols }] of entries) {
      const quantity = definition && resolver.finalValue(definition);
      if (!quantity?.isKnown || quantity.addresses !== 1) continue;
      listed.push({ name, address: Number(quantity.value), size: symbols.sizes.get(name) ?? 0, global });
    }
  }
  return listed;
}

/** Keeps only the line tables alive, not the whole assembly. */
function lineFinder(sections: readonly Section[]): (address: number) => SourceLine | undefined {
  const spans = sections.map(({ address = 0, size, trailingPoolBytes, lines }) => ({
    start: address,
    size: size - trailingPoolBytes,
    lines,
  }));
  return (address) => {
    const span = spans[lastAtOrBelow(spans.length, (i) => spans[i].start, address)];
    return span && address < span.start + span.size ? span.lines.find(address - span.start) : undefined;
  };
}
