import type { Fields } from '@lanewise/toolkit/isa';
import { i32 } from '@lanewise/toolkit/wasm';
import { general, immediate, type Slot } from '../../syntax/operands.ts';
import { type CskyForm, define, listing, type Semantics, spelling } from '../define.ts';
import { RX, RX4, RZ, RZ_HIGH, RZ4, RZX } from './fields.ts';

const TOP_BIT = 31;
const MSB = immediate('msb', '9:5');
const LSB: Slot = {
  ...immediate('lsb', '25:21'),
  reserved: ({ msb, lsb }) => (lsb > msb ? 'the low bit must not be above the high bit' : undefined),
};

function extraction(signed: boolean, bounds: (fields: Fields) => Fields): Semantics {
  return {
    summary: `Extract a field and ${signed ? 'sign' : 'zero'}-extend it`,
    run(cpu, fields) {
      const { msb, lsb } = bounds(fields);
      const [atTop, down] = [cpu.r[fields.x] << (TOP_BIT - msb), TOP_BIT - msb + lsb];
      cpu.r[fields.z] = signed ? atTop >> down : atTop >>> down;
    },
    translate(t, fields) {
      const { msb, lsb } = bounds(fields);
      t.setR(
        fields.z,
        (signed ? i32.shrS : i32.shrU)(i32.shl(t.r(fields.x), TOP_BIT - msb), TOP_BIT - msb + lsb),
      );
    },
  };
}

function extensions(stem: string, signed: boolean, short: number, long: number): CskyForm[] {
  const sized = [...'bh'].flatMap((letter, size) => {
    const [mnemonic, msb] = [stem + letter, (8 << size) - 1];
    return [
      define(
        listing(mnemonic, RZ4, RX4),
        short + size,
        extraction(signed, () => ({ msb, lsb: 0 })),
      ),
      spelling(listing(mnemonic, general('z', '9:6=5:2')), short + size),
      spelling(listing(mnemonic, RZ, RX), long + (msb << 5), { preferred: true }),
      spelling(listing(mnemonic, RZX), long + (msb << 5)),
    ];
  });
  return [
    ...sized,
    define(
      listing(stem, RZ, RX, MSB, LSB),
      long,
      extraction(signed, (fields) => fields),
    ),
  ];
}

/** `msb, lsb`, stored as the low bit and the distance to the high one. */
const INSERTED_FIELD: Slot = {
  placeholder: 'msb, lsb',
  placements: [
    { name: 'span', places: '9:5' },
    { name: 'lsb', places: '4:0' },
  ],
  parse(parser) {
    const at = parser.skipBlanks();
    const msb = parser.immediate();
    const lsb = msb && parser.separator() && parser.immediate();
    if (!msb || !lsb) return parser.expected('a bit number');
    if (!msb.isKnown || !lsb.isKnown) return true;
    return (
      parser.set('lsb', lsb.value, at, 'the low bit') &&
      parser.set('span', msb.value - lsb.value, at, 'msb - lsb')
    );
  },
  print: ({ span, lsb }) => `${lsb + span}, ${lsb}`,
  reserved: ({ span, lsb }) => (lsb + span > TOP_BIT ? 'the high bit must be at most 31' : undefined),
};

const maskOf = ({ span, lsb }: Fields): number => (-1 >>> (TOP_BIT - span)) << lsb;

const INSERTION: Semantics = {
  summary: 'Put the low bits of X in a field of Z',
  run(cpu, fields) {
    const { z, x, lsb } = fields;
    cpu.r[z] = (cpu.r[z] & ~maskOf(fields)) | ((cpu.r[x] << lsb) & maskOf(fields));
  },
  translate(t, fields) {
    const { z, x, lsb } = fields;
    t.setR(z, i32.or(i32.and(t.r(z), ~maskOf(fields)), i32.and(i32.shl(t.r(x), lsb), maskOf(fields))));
  },
};

function byteExtraction(index: number): CskyForm {
  const shift = 8 * (3 - index);
  return define(listing(`xtrb${index}`, RZ, RX), 0xc400_7000 + (0x20 << index), {
    summary: 'Extract a byte, counting from the top, and set C unless it is zero',
    run(cpu, { z, x }) {
      cpu.r[z] = (cpu.r[x] >>> shift) & 0xff;
      cpu.c = cpu.r[z] !== 0;
    },
    translate(t, { z, x }) {
      const byte = t.let(i32.and(i32.shrU(t.r(x), shift), 0xff));
      t.setR(z, byte);
      t.setC(i32.ne(byte, 0));
    },
  });
}

export function bitFields(): CskyForm[] {
  return [
    ...extensions('zext', false, 0x7400, 0xc400_5400),
    ...extensions('sext', true, 0x7402, 0xc400_5800),
    define(listing('ins', RZ_HIGH, RX, INSERTED_FIELD), 0xc400_5c00, INSERTION),
    ...[0, 1, 2, 3].map(byteExtraction),
  ];
}
