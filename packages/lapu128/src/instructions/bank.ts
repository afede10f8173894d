import { alias, type Fields } from '@lanewise/toolkit/isa';
import type { Profile } from '../profile.ts';
import type { Line } from '../state.ts';
import { define, type Effect, type LapuForm, opcodeBits, type Row, row, unusedBit } from './define.ts';

function lineOf({ mbid, rc, idx, len }: Fields, vlen: number): Line {
  const length = len === 0 ? vlen : len;
  return rc === 0
    ? { bank: mbid, row: idx, column: 0, direction: 'row', length }
    : { bank: mbid, row: 0, column: idx, direction: 'column', length };
}

function elementOf({ mbid, x, y }: Fields): Line {
  return { bank: mbid, row: y, column: x, direction: 'row', length: 1 };
}

const VLD = row<Effect>(0x00, 'vld', 'Load a row or a column; a length of 0 means vlen', (cpu, fields) => {
  cpu.loadVector(fields.d, lineOf(fields, cpu.vlen));
});
const VST = row<Effect>(0x01, 'vst', 'Store a row or a column; a length of 0 means vlen', (cpu, fields) => {
  cpu.storeVector(fields.s, lineOf(fields, cpu.vlen));
});
const SLD = row<Effect>(0x02, 'sld.xy', 'Load the element in column x and row y', (cpu, fields) => {
  cpu.loadScalar(fields.d, elementOf(fields));
});
const SST = row<Effect>(0x03, 'sst.xy', 'Store the element in column x and row y', (cpu, fields) => {
  cpu.storeScalar(fields.s, elementOf(fields));
});

/** The suffixes that give rc in the author's four-operand forms. The first of each is printed. */
const ORDER_SUFFIXES = [
  ['.rm', '.r', '.row', '.rowmajor', ''],
  ['.cm', '.c', '.col', '.column', '.colmajor'],
];

function lineAccess(
  profile: Profile,
  entry: Row<Effect>,
  register: string,
  registerBits: string,
): LapuForm[] {
  const unused = unusedBit(profile);
  const bits = (rc: string, j: string, len: string): string =>
    `${opcodeBits('S', entry.subop)} ${rc} ${unused}*15 ${registerBits} mbid[3:0] idx[15:0] ${j} ${len} ${unused}*41`;
  const j16 = profile.ignoresUnusedBits ? 'j[15:0]' : '0*16';
  const ordered = ORDER_SUFFIXES.flatMap((suffixes, rc) =>
    suffixes.map((suffix, index) =>
      alias(`${entry.names.tools}${suffix} ${register}, <mbid>, <idx16>, <j16>`, bits(`${rc}`, j16, '0*16'), {
        // Only this form can show j16.
        preferred: index === 0 && (({ j }: Fields): boolean => j > 0),
      }),
    ),
  );
  const operands = `${register}, <mbid>, <rc>, <idx16>, <len16>`;
  return [
    ...define(profile, entry, operands, bits('rc[0]', `${unused}*16`, 'len[15:0]'), entry.compute),
    ...ordered,
  ];
}

function elementAccess(
  profile: Profile,
  entry: Row<Effect>,
  register: string,
  registerBits: string,
): LapuForm[] {
  const unused = unusedBit(profile);
  const bits = `${opcodeBits('S', entry.subop)} ${unused}*16 ${registerBits} mbid[3:0] x[15:0] y[15:0] ${unused}*57`;
  return define(profile, entry, `${register}, <mbid>, <x16>, <y16>`, bits, entry.compute);
}

export function bankInstructions(profile: Profile): LapuForm[] {
  return [
    ...lineAccess(profile, VLD, '<vD>', 'ddd'),
    ...lineAccess(profile, VST, '<vS>', 'sss'),
    ...elementAccess(profile, SLD, '<sD>', 'ddd'),
    ...elementAccess(profile, SST, '<sS>', 'sss'),
  ];
}
