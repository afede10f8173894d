// Writes small ELF files and archives, so that the loader's unit tests need no toolchain.

export const TEST_MACHINE = 0x7e57;

interface SectionSpec {
  name: string;
  /** As in a `.section` directive: `a`, `w` and `x`. */
  flags?: string;
  type?: number;
  bytes?: number[];
  /** Makes it a section of zeros that takes no room in the file. */
  zeros?: number;
  align?: number;
  /** The signature of its COMDAT group. */
  group?: string;
  /** With no addends they go in a REL section. */
  relocations?: [offset: number, type: number, symbol: string, addend?: number][];
}

interface SymbolSpec {
  name: string;
  /** A section's name, `*ABS*` or `*COM*`. Undefined by default. */
  section?: string;
  value?: number;
  size?: number;
  binding?: 'local' | 'global' | 'weak';
}

interface SegmentSpec {
  type?: number;
  flags?: number;
  address?: number;
  bytes: number[];
  size?: number;
}

export interface ElfSpec {
  wordBytes?: 4 | 8;
  type?: number;
  machine?: number;
  entry?: number;
  segments?: SegmentSpec[];
  sections?: SectionSpec[];
  symbols?: SymbolSpec[];
}

export function le(size: number, ...values: number[]): number[] {
  return values.flatMap((value) =>
    Array.from({ length: size }, (_, i) => Number(BigInt.asUintN(8, BigInt(value) >> BigInt(8 * i)))),
  );
}

export function ascii(text: string): number[] {
  return Array.from(text, (character) => character.charCodeAt(0));
}

interface RawSection extends SectionSpec {
  link?: number;
  info?: number;
}

export function buildElf(spec: ElfSpec): Uint8Array {
  const { wordBytes = 8, type = 1, machine = TEST_MACHINE, entry = 0, segments = [] } = spec;
  const is64 = wordBytes === 8;
  const [headerSize, segmentSize, sectionSize] = is64 ? [64, 56, 64] : [52, 32, 40];
  const { sections, nameOf } = buildSections(spec, wordBytes);

  const body: number[] = [];
  const append = (bytes: number[]) =>
    headerSize + segments.length * segmentSize + body.push(...bytes) - bytes.length;
  const programHeaders = segments.flatMap(
    ({ type = 1, flags = 5, address = 0, bytes, size = bytes.length }) => {
      const extent = le(wordBytes, append(bytes), address, address, bytes.length, size);
      return is64
        ? [...le(4, type, flags), ...extent, ...le(8, 1)]
        : [...le(4, type), ...extent, ...le(4, flags, 1)];
    },
  );
  const sectionHeaders = sections.flatMap(
    ({ name, flags = '', bytes = [], zeros, align = 1, ...section }) => [
      ...le(4, nameOf(name), section.type ?? (zeros === undefined ? 1 : 8)),
      ...le(wordBytes, flagBits(flags), 0, append(bytes), zeros ?? bytes.length),
      ...le(4, section.link ?? 0, section.info ?? 0),
      ...le(wordBytes, align, 0),
    ],
  );
  return Uint8Array.from([
    ...ascii('\x7fELF'),
    ...[is64 ? 2 : 1, 1, 1, ...le(9, 0)],
    ...le(2, type, machine),
    ...le(4, 1),
    ...le(wordBytes, entry, headerSize, append([])),
    ...le(4, 0),
    ...le(2, headerSize, segmentSize, segments.length, sectionSize, sections.length, sections.length - 1),
    ...programHeaders,
    ...body,
    ...sectionHeaders,
  ]);
}

function flagBits(flags: string): number {
  return [...flags].reduce((bits, flag) => bits | (1 << 'wax'.indexOf(flag)), 0);
}

function buildSections({ sections: given = [], symbols: declared = [] }: ElfSpec, wordBytes: number) {
  const used = given.flatMap(({ relocations = [] }) => relocations.map(([, , name]) => name));
  const undeclared = [...new Set(used)].filter((name) => !declared.some((symbol) => symbol.name === name));
  const symbols: SymbolSpec[] = [
    { name: '', binding: 'local' },
    ...declared,
    ...undeclared.map((name) => ({ name })),
  ];
  const symbolIndex = (name: string) => symbols.findIndex((symbol) => symbol.name === name);

  const sections: RawSection[] = [{ name: '', type: 0 }, ...given];
  for (const [i, { name, group, relocations }] of given.entries()) {
    if (group) sections.push({ name: '.group', type: 17, info: symbolIndex(group), bytes: le(4, 1, i + 1) });
    if (!relocations) continue;
    const bytes = relocations.flatMap(([offset, type, symbol, addend]) => [
      ...le(wordBytes, offset, type + symbolIndex(symbol) * (wordBytes === 8 ? 2 ** 32 : 2 ** 8)),
      ...(addend === undefined ? [] : le(wordBytes, addend)),
    ]);
    sections.push({ name: `.rel${name}`, type: relocations[0][3] === undefined ? 9 : 4, info: i + 1, bytes });
  }

  const names = `${[...symbols, ...sections].map(({ name }) => name).join('\0')}\0.symtab\0.strtab\0`;
  const nameOf = (name: string) => (name === '' ? 0 : names.indexOf(`\0${name}\0`) + 1);
  const table = symbols.flatMap(({ name, section = '', value = 0, size = 0, binding = 'global' }) => {
    const index =
      { '*ABS*': 0xfff1, '*COM*': 0xfff2 }[section] ?? sections.findIndex((each) => each.name === section);
    const kind = [['local', 'global', 'weak'].indexOf(binding) << 4, 0, ...le(2, index)];
    const extent = le(wordBytes, value, size);
    return [...le(4, nameOf(name)), ...(wordBytes === 8 ? [...kind, ...extent] : [...extent, ...kind])];
  });
  sections.push({ name: '.symtab', type: 2, link: sections.length + 1, bytes: table });
  sections.push({ name: '.strtab', type: 3, bytes: ascii(names) });
  return { sections, nameOf };
}

/** Members are named as their headers name them, such as `a.o/`. */
export function buildArchive(members: [label: string, bytes: ArrayLike<number>][]): Uint8Array {
  const body = members.flatMap(([label, bytes]) => [
    ...ascii(`${label.padEnd(48)}${String(bytes.length).padEnd(10)}\`\n`),
    ...Array.from(bytes),
    ...ascii('\n'.repeat(bytes.length % 2)),
  ]);
  return Uint8Array.from([...ascii('!<arch>\n'), ...body]);
}
