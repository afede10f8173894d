import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ascii, buildArchive, buildElf, type ElfSpec, le, TEST_MACHINE } from '../../test/elf-builder.ts';
import { LanewiseError } from '../errors.ts';
import type { Program } from '../program.ts';
import { dataField, type ElfArchitecture, relocationField, relocationRange } from './architecture.ts';
import { isArchive, isElf, isObjectFile } from './identify.ts';
import { type LoadElfOptions, loadElf } from './load.ts';

const [ABS32, BRANCH8, GOT32, PAIRED, REFUSED] = [1, 2, 3, 4, 5];

const architecture: ElfArchitecture = {
  machine: TEST_MACHINE,
  name: 'Toy',
  wordBytes: [4, 8],
  relocations: {
    [ABS32]: { name: 'ABS32', value: ({ S, A }) => S + A, field: dataField(4) },
    [BRANCH8]: {
      name: 'BRANCH8',
      value: ({ S, A, P }) => S + A - P,
      field: relocationField(4, { high: 9, low: 2, at: 8 }),
      range: relocationRange('signed', 10),
      alignment: 4,
    },
    [GOT32]: { name: 'GOT32', value: ({ G }) => G, field: dataField(4), got: 'S+A' },
    [PAIRED]: { name: 'PAIRED', value: ({ S, valueAt }) => valueAt(S), field: dataField(4) },
    [REFUSED]: { name: 'REFUSED', refusal: 'not here' },
  },
};

function load(files: (ElfSpec | Uint8Array)[], options?: LoadElfOptions) {
  const inputs = files.map((file, i) => ({
    name: `${'abcd'[i]}.o`,
    bytes: file instanceof Uint8Array ? file : buildElf(file),
  }));
  return loadElf(architecture, inputs, { origin: 0x1000, ...options });
}

function addressOf({ symbols }: Program, name: string) {
  return symbols.find((symbol) => symbol.name === name)?.address;
}

function wordAt({ segments }: Program, address: number) {
  const segment = segments.findLast((each) => each.address <= address) ?? segments[0];
  return Buffer.from(segment.bytes).readUInt32LE(address - segment.address);
}

/** An object that defines `name` as code which starts with `mark` and then points to each of `uses`. */
function fn(name: string, uses: string[] = [], mark = 0, binding: 'global' | 'weak' = 'global'): ElfSpec {
  const relocations = uses.map((use, i): [number, number, string, number] => [4 + 4 * i, ABS32, use, 0]);
  const bytes = le(4, mark, ...uses.map(() => 0));
  return {
    sections: [{ name: '.text', flags: 'ax', bytes, relocations: uses.length > 0 ? relocations : undefined }],
    symbols: [{ name, section: '.text', size: bytes.length, binding }],
  };
}

function executable(wordBytes: 4 | 8 = 8): ElfSpec {
  return {
    wordBytes,
    type: 2,
    entry: 0x10004,
    segments: [
      { address: 0x10000, bytes: le(4, 1, 2) },
      { address: 0x20000, flags: 6, bytes: [7], size: 100 },
    ],
    sections: [{ name: '.text', flags: 'ax', bytes: le(4, 1, 2) }],
    symbols: [
      { name: '$x', section: '.text', value: 0x10000, binding: 'local' },
      { name: '.L1', section: '.text', value: 0x10000, binding: 'local' },
      { name: '_start', section: '.text', value: 0x10004, size: 4 },
    ],
  };
}

describe.each([4, 8] as const)('with %i-byte words', (wordBytes) => {
  test('loads an executable, and lists no mapping symbols', () => {
    const program = load([executable(wordBytes)]);
    expect(program.entry).toBe(0x10004);
    expect(program.segments).toMatchObject([
      { address: 0x10000, size: 8, executable: true, writable: false },
      { address: 0x20000, size: 100, bytes: Uint8Array.of(7), executable: false, writable: true },
    ]);
    expect(program.symbols).toEqual([{ name: '_start', address: 0x10004, size: 4, global: true }]);
  });

  test('takes a REL addend from the field, and keeps the bits around it', () => {
    const text = { name: '.text', flags: 'ax', bytes: le(4, 0xaabbffcc, -2) };
    const relocations: [number, number, string][] = [
      [0, BRANCH8, 'target'],
      [4, ABS32, 'target'],
    ];
    const symbols = [{ name: 'target', section: '.text', value: 0x10 }];
    const program = load([{ wordBytes, sections: [{ ...text, relocations }], symbols }]);
    expect([...program.code]).toEqual(le(4, 0xaabb03cc, 0x100e));
  });

  test('makes one table entry for each symbol and addend', () => {
    const relocations = [0, 0, 8].map((addend, i): [number, number, string, number] => [
      4 * i,
      GOT32,
      'x',
      addend,
    ]);
    const sections = [{ name: '.text', flags: 'ax', bytes: le(12, 0), relocations }];
    const program = load([{ wordBytes, sections }], { externals: () => 0x5000 });
    expect([...program.code]).toEqual(le(4, 0x2000, 0x2000, 0x2000 + wordBytes));
    expect([...program.segments[1].bytes]).toEqual(le(wordBytes, 0x5000, 0x5008));
  });
});

describe('linking', () => {
  test('groups sections by kind and name, aligned, with zeros last', () => {
    const object = (suffix: string, align: number): ElfSpec => ({
      sections: [
        { name: '.bss', flags: 'aw', zeros: 5, align },
        { name: `.text.${suffix}`, flags: 'ax', bytes: [1, 2, 3], align },
        { name: '.data', flags: 'aw', bytes: [4], align },
        { name: '.rodata.cst16', flags: 'a', bytes: [5], align },
        { name: '.comment', bytes: [6] },
      ],
    });
    const program = load([object('a', 1), object('b', 16)]);
    expect(program.segments.map(({ address, bytes, size }) => [address, bytes.length, size])).toEqual([
      [0x1000, 19, 19],
      [0x2000, 17, 17],
      [0x3000, 17, 53],
    ]);
    expect(program.codeSections).toEqual([{ name: '.text', address: 0x1000, bytes: program.code }]);
  });

  test('enters at _start, else main, else the first code', () => {
    expect(load([fn('f'), fn('main'), fn('_start')]).entry).toBe(0x1008);
    expect(load([fn('f'), fn('main')]).entry).toBe(0x1004);
    expect(load([fn('f'), fn('g')]).entry).toBe(0x1000);
  });

  test('prefers a strong definition, then the first weak one', () => {
    const markOfF = (...objects: ElfSpec[]) => {
      const program = load([fn('main', ['f']), ...objects]);
      return wordAt(program, wordAt(program, 0x1004));
    };
    expect(markOfF(fn('f', [], 1, 'weak'), fn('f', [], 2), fn('f', [], 3, 'weak'))).toBe(2);
    expect(markOfF(fn('f', [], 1, 'weak'), fn('f', [], 2, 'weak'))).toBe(1);
    expect(() => markOfF(fn('f'), fn('f'))).toThrow("c.o: 'f' is already defined in b.o");
  });

  test('gives a common symbol its largest size and alignment, unless it is defined', () => {
    const common = (size: number, value: number): ElfSpec => ({
      sections: [{ name: '.data', flags: 'aw', bytes: [1] }],
      symbols: [{ name: 'c', section: '*COM*', size, value }],
    });
    expect(load([fn('f'), common(100, 4), common(8, 64)]).symbols).toContainEqual({
      name: 'c',
      address: 0x2040,
      size: 100,
      global: true,
    });
    expect(addressOf(load([common(8, 8), fn('c')]), 'c')).toBe(0x1000);
  });

  test('keeps the first copy of a COMDAT group', () => {
    const copy = (mark: number): ElfSpec => ({
      sections: [{ name: '.text.f', flags: 'ax', bytes: [mark], group: 'f' }],
      symbols: [{ name: 'f', section: '.text.f' }],
    });
    expect([...load([copy(1), copy(2)]).code]).toEqual([1]);
  });

  test('sends an undefined symbol to an unmapped address, and an undefined weak one to 0', () => {
    const object = fn('f', ['puts', 'hook', 'known'], 0);
    object.symbols?.push({ name: 'hook', binding: 'weak' });
    object.sections?.push({ name: '.data', flags: 'aw', bytes: [1] });
    const program = load([object], { externals: (name) => (name === 'known' ? 0x77 : undefined) });
    expect(program.unresolved).toEqual(new Map([[0x2000, 'puts']]));
    expect([...program.code]).toEqual(le(4, 0, 0x2000, 0, 0x77));
    expect(program.segments.map(({ address }) => address)).toEqual([0x1000, 0x4000]);
  });

  test('lists constructors by priority, and marks the ends of their array', () => {
    const array = (name: string, pointer: number) => ({ name, flags: 'aw', bytes: le(8, pointer) });
    const sections = [array('.init_array', 3), array('.init_array.00200', 2), array('.init_array.101', 1)];
    const program = load([fn('f', ['__init_array_start', '__init_array_end']), { sections }]);
    expect(program.constructors).toEqual([1, 2, 3]);
    expect([...program.code]).toEqual(le(4, 0, 0x2000, 0x2018));
  });

  test.each([
    [
      BRANCH8,
      0x1204,
      "a.o: .text+0x4 (in f): BRANCH8 against 'g' is out of range: 0x200 is not in -0x200..0x1ff",
    ],
    [BRANCH8, 0xe00, 'is out of range: -0x204'],
    [BRANCH8, 0x1006, "BRANCH8 against 'g' is misaligned: 0x2 is not a multiple of 4"],
    [PAIRED, 0x1004, 'has no relocation to pair with'],
    [REFUSED, 0, "a.o: .text+0x4 (in f): REFUSED against 'g': not here"],
    [99, 0, "relocation type 99 against 'g' is not supported"],
  ])('refuses relocation %i to %i', (type, target, message) => {
    const sections = [{ name: '.text', flags: 'ax', bytes: le(8, 0), relocations: [[4, type, 'g', 0]] }];
    expect(() => load([{ ...fn('f', ['g']), sections }], { externals: () => target })).toThrow(message);
  });
});

describe('archives', () => {
  const library = buildArchive([
    ['/', [0, 0, 0, 0]],
    ['//', ascii('a_very_long_member_name.o/\n')],
    ['/0', buildElf(fn('h'))],
    ['notes.txt/', ascii('odd')],
    ['#1/8', [...ascii('bsd.o\0\0\0'), ...buildElf(fn('g', ['h']))]],
    ['unused.o/', buildElf(fn('unused'))],
  ]);
  const names = (program: Program) => program.symbols.map(({ name }) => name).sort();

  test('give only the members that are needed, in any order', () => {
    expect(names(load([library, fn('main', ['g'])]))).toEqual(['g', 'h', 'main']);
    expect(names(load([fn('main', ['g']), fn('g'), library]))).toEqual(['g', 'main']);
  });

  test('give every member when there is nothing else', () => {
    expect(names(load([library]))).toEqual(['g', 'h', 'unused']);
  });

  test('name the member at fault', () => {
    const twice = buildArchive([
      ['//', ascii('a_very_long_member_name.o/\n')],
      ['/0', buildElf({ machine: 62 })],
    ]);
    expect(() => load([twice])).toThrow(
      'a.o(a_very_long_member_name.o): this ELF file is for x86-64, not Toy',
    );
    expect(() => load([library.subarray(0, -9)])).toThrow('a.o: the archive is cut off');
  });
});

describe('files that cannot be loaded', () => {
  const bigEndian = buildElf({ machine: 0x577e }).with(5, 2);
  const windows = Uint8Array.from([...ascii('MZ'), ...le(58, 0), ...le(4, 64), ...ascii('PE\0\0')]);
  const withSegment = (type: number, bytes: number[]) => ({ ...executable(), segments: [{ type, bytes }] });

  test.each([
    [{ machine: 62 }, 'is for x86-64, not Toy'],
    [{ machine: 243 }, 'is for RISC-V, not Toy'],
    [{ machine: 40, wordBytes: 4 }, 'is for 32-bit Arm, not Toy'],
    [bigEndian, 'is big-endian'],
    [withSegment(3, ascii('/lib/ld.so\0')), 'is dynamically linked; link with -static'],
    [{ ...executable(), type: 3 }, 'is a shared library'],
    [{ type: 4 }, 'is a core dump'],
    [{ ...executable(), segments: [{ address: 2 ** 40, bytes: [1] }] }, 'ends above 4 GiB'],
    [{ sections: [{ name: '.bss', flags: 'aw', zeros: 2 ** 33 }] }, '.bss (8 GiB) does not fit'],
    [Uint8Array.from(le(4, 0xfeedfacf, 0)), 'is a Mach-O'],
    [windows, 'is a PE (Windows) executable'],
    [Uint8Array.from(ascii('BC\xc0\xde')), 'is LLVM bitcode'],
    [Uint8Array.from(ascii('hello')), 'is not an ELF file'],
    [new Uint8Array(0), 'is empty'],
  ])('case %# is named', (file, message) => {
    expect(() => load([file])).toThrow(message);
  });

  test('inputs that do not go together are named', () => {
    expect(() => load([fn('f'), executable()])).toThrow(
      'b.o: an executable or shared library cannot be linked',
    );
    expect(() => load([fn('f'), { wordBytes: 4 }])).toThrow('b.o: this object is 32-bit, but a.o is 64-bit');
  });

  test('formats are told apart', () => {
    const files = [buildElf({}), buildArchive([]), windows, Uint8Array.from(ascii('MZ: nop'))];
    expect(files.map(isElf)).toEqual([true, false, false, false]);
    expect(files.map(isArchive)).toEqual([false, true, false, false]);
    expect(files.map(isObjectFile)).toEqual([true, true, true, false]);
  });

  test('a file cut at any length says so', () => {
    for (const whole of [buildElf(executable()), buildElf(fn('f', ['g']))]) {
      for (let length = 4; length < whole.length; length++) {
        expect(() => load([whole.subarray(0, length)])).toThrow('is cut off');
      }
    }
  });

  test('damage gives a small program or a LanewiseError', () => {
    const rich = fn('f', ['g', 'c']);
    rich.sections?.push({
      name: '.data',
      flags: 'aw',
      bytes: le(8, 0),
      group: 'f',
      relocations: [[0, GOT32, 'f']],
    });
    rich.symbols?.push({ name: 'c', section: '*COM*', size: 4, value: 4 });
    const specs = [rich, { ...rich, wordBytes: 4 }, executable(4), executable(8)];
    const samples = [...specs.map(buildElf), buildArchive([['a.o/', buildElf(rich)]])];
    const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x80, 0xff))), {
      minLength: 1,
    });
    const property = fc.property(fc.constantFrom(...samples), edits, (sample, changes) => {
      const bytes = sample.slice();
      for (const [offset, value] of changes) bytes[offset % bytes.length] = value;
      try {
        const { segments, symbols } = load([bytes]);
        return segments.every((segment) => segment.bytes.length < 2 ** 27) && symbols.length < bytes.length;
      } catch (error) {
        if (error instanceof LanewiseError) return true;
        throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
  });
});
