import type { GdbFeature, GdbRegister, GdbTarget, GdbType } from '@lanewise/toolkit/cli';
import { type Machine, type Program, type Registers, tabulate, valueToBytes } from '@lanewise/toolkit/isa';
import { type Config, enabledFeatures } from './config.ts';
import { ZT0_BYTES } from './state.ts';

const NEON_BYTES = 16;
/** gdb counts a vector's length in granules of 64 bits. */
const GRANULE_BYTES = 8;

const FLOAT_TYPES: Readonly<Record<number, string>> = { 2: 'ieee_half', 4: 'ieee_single', 8: 'ieee_double' };
const ELEMENT_BYTES = { q: 16, d: 8, s: 4, h: 2, b: 1 };

/** `smstart`, `smstart sm` and `msr svcr, Xt`. */
const ENTERS_STREAMING_MODE = [
  { mask: 0xffff_fbff, bits: 0xd503_437f },
  { mask: 0xffff_ffe0, bits: 0xd51b_4240 },
];

export function describeToGdb({ registers, program }: Machine, config: Config): GdbTarget {
  const features = enabledFeatures(config);
  // gdb cannot follow a change of length, so it is given the longest that the program may use.
  const streams = features.has('sme') && !!program && mayStream(program);
  const scalableBytes = Math.max(features.has('sve') ? config.vl : 0, streams ? config.svl : 0) / 8;
  return {
    architecture: 'aarch64',
    wordBytes: 8,
    features: [
      core(),
      scalableBytes > 0 ? sve(registers, scalableBytes) : neon(),
      {
        name: 'org.gnu.gdb.aarch64.tls',
        registers: [{ name: 'tpidr', source: 'tpidr_el0', bytes: 8, type: 'data_ptr' }],
      },
      ...(features.has('sme') ? [sme(registers, config.svl / 8)] : []),
    ],
  };
}

function mayStream({ segments }: Program): boolean {
  return segments.some(({ executable, bytes }) => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = 0; executable && at + 4 <= bytes.length; at += 4) {
      const word = view.getUint32(at, true);
      if (ENTERS_STREAMING_MODE.some(({ mask, bits }) => (word & mask) >>> 0 === bits)) return true;
    }
    return false;
  });
}

function core(): GdbFeature {
  return {
    name: 'org.gnu.gdb.aarch64.core',
    registers: [
      ...numbered('x', 31, { bytes: 8 }),
      { name: 'sp', bytes: 8, type: 'data_ptr' },
      { name: 'pc', bytes: 8, type: 'code_ptr' },
      { name: 'cpsr', source: 'nzcv', bytes: 4, type: { flags: { V: 28, C: 29, Z: 30, N: 31 }, bytes: 4 } },
    ],
  };
}

const FLOAT_CONTROL: readonly GdbRegister[] = [
  {
    name: 'fpsr',
    bytes: 4,
    type: { flags: { IOC: 0, DZC: 1, OFC: 2, UFC: 3, IXC: 4, IDC: 7, QC: 27 }, bytes: 4 },
  },
  { name: 'fpcr', bytes: 4 },
];

function neon(): GdbFeature {
  const vectors = numbered('v', 32, { bytes: NEON_BYTES, type: vectorType(NEON_BYTES) });
  return { name: 'org.gnu.gdb.aarch64.fpu', registers: [...vectors, ...FLOAT_CONTROL] };
}

function sve(registers: Registers, bytes: number): GdbFeature {
  const predicate = { bytes: bytes / 8, type: { vector: 'uint8', count: bytes / 8 } };
  return {
    name: 'org.gnu.gdb.aarch64.sve',
    registers: [
      ...numbered('z', 32, { bytes, type: vectorType(bytes) }),
      ...FLOAT_CONTROL,
      ...numbered('p', 16, predicate),
      { name: 'ffr', ...predicate },
      granules('vg', () => registers.bytes('z0').length),
    ],
  };
}

/** gdb 13 knows nothing of SME, and shows these as they are described. */
function sme(registers: Registers, svl: number): GdbFeature {
  /** Tile `n` of `size`-byte elements is every `size`th row of ZA, from row `n`. */
  function tile(name: string, size: number, n: number, type: GdbType): GdbRegister {
    const rows = tabulate(svl / size, (row) => `za${row * size + n}`);
    const access: GdbRegister['access'] = {
      read() {
        const bytes = new Uint8Array(rows.length * svl);
        for (const [i, row] of rows.entries()) bytes.set(registers.bytes(row), i * svl);
        return bytes;
      },
      write(bytes) {
        for (const [i, row] of rows.entries()) registers.set(row, bytes.subarray(i * svl, (i + 1) * svl));
      },
    };
    return { name, bytes: rows.length * svl, type, access, group: 'za', isView: true };
  }
  const square = (element: string, count: number): GdbType => ({ vector: { vector: element, count }, count });
  const tiles = (['h', 's', 'd'] as const).flatMap((letter) => {
    const size = ELEMENT_BYTES[letter];
    const type = elementViews(size, (element) => square(element, svl / size));
    return tabulate(size, (n) => tile(`za${n}${letter}`, size, n, type));
  });
  return {
    name: 'org.lanewise.aarch64.sme',
    registers: [
      { name: 'svcr', bytes: 8, type: { flags: { SM: 0, ZA: 1 }, bytes: 8 }, isView: true },
      granules('svg', () => svl),
      { name: 'tpidr2', source: 'tpidr2_el0', bytes: 8, type: 'data_ptr' },
      { name: 'zt0', bytes: ZT0_BYTES, type: vectorType(ZT0_BYTES), group: 'za' },
      tile('za', 1, 0, square('uint8', svl)),
      ...tiles,
    ],
  };
}

function granules(name: string, bytesNow: () => number): GdbRegister {
  return { name, bytes: 8, access: { read: () => valueToBytes(BigInt(bytesNow() / GRANULE_BYTES), 8) } };
}

/** Laid out as gdb has it on Linux, so that `$z0.s.f` is the lanes as floats. */
function vectorType(bytes: number): GdbType {
  const bySize = Object.entries(ELEMENT_BYTES).map(([letter, size]) => [
    letter,
    elementViews(size, (element) => ({ vector: element, count: bytes / size })),
  ]);
  return { union: Object.fromEntries(bySize) };
}

function elementViews(size: number, arrayOf: (element: string) => GdbType): GdbType {
  return {
    union: {
      ...(size === ELEMENT_BYTES.h && { bf: arrayOf('bfloat16') }),
      ...(size in FLOAT_TYPES && { f: arrayOf(FLOAT_TYPES[size]) }),
      u: arrayOf(`uint${8 * size}`),
      s: arrayOf(`int${8 * size}`),
    },
  };
}

function numbered(prefix: string, count: number, shape: Omit<GdbRegister, 'name'>): GdbRegister[] {
  return tabulate(count, (n) => ({ name: `${prefix}${n}`, ...shape }));
}
