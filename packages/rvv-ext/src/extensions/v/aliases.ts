import { type Fields, type Pseudo, pseudo, rangeOperand } from '@lanewise/toolkit/isa';
import type { Definition } from '../../define.ts';
import { ADDRESS, OP, OP_V } from './encoding.ts';
import { vectorAlias } from './forms.ts';
import { UNMASKED } from './unit.ts';

/** The disassembler prints these. */
// biome-ignore format: a table
const SHORTHANDS = [
  ['vneg.v <vd>, <vs2>',       `000011 vm vs2 00000 ${OP.IVX} vd ${OP_V}`],
  ['vnot.v <vd>, <vs2>',       `001011 vm vs2 11111 ${OP.IVI} vd ${OP_V}`],
  ['vwcvtu.x.x.v <vd>, <vs2>', `110000 vm vs2 00000 ${OP.MVX} vd ${OP_V}`],
  ['vwcvt.x.x.v <vd>, <vs2>',  `110001 vm vs2 00000 ${OP.MVX} vd ${OP_V}`],
  ['vncvt.x.x.w <vd>, <vs2>',  `101100 vm vs2 00000 ${OP.IVX} vd ${OP_V}`],
  ['vfneg.v <vd>, <vs2>',      `001001 vm vs2 vs2 ${OP.FVV} vd ${OP_V}`],
  ['vfabs.v <vd>, <vs2>',      `001010 vm vs2 vs2 ${OP.FVV} vd ${OP_V}`],
  ['vmmv.m <vd>, <vs2>',       `011001 1 vs2 vs2 ${OP.MVV} vd ${OP_V}`],
  ['vmnot.m <vd>, <vs2>',      `011101 1 vs2 vs2 ${OP.MVV} vd ${OP_V}`],
  ['vmclr.m <vd>',             `011011 1 vd vd ${OP.MVV} vd ${OP_V}`],
  ['vmset.m <vd>',             `011111 1 vd vd ${OP.MVV} vd ${OP_V}`],
];

/** Comparisons with their operands exchanged, and names from before version 1.0. */
// biome-ignore format: a table
const OTHER_SPELLINGS = [
  ['vmsgtu.vv <vd>, <vs1>, <vs2>',   `011010 vm vs2 vs1 ${OP.IVV} vd ${OP_V}`],
  ['vmsgt.vv <vd>, <vs1>, <vs2>',    `011011 vm vs2 vs1 ${OP.IVV} vd ${OP_V}`],
  ['vmsgeu.vv <vd>, <vs1>, <vs2>',   `011100 vm vs2 vs1 ${OP.IVV} vd ${OP_V}`],
  ['vmsge.vv <vd>, <vs1>, <vs2>',    `011101 vm vs2 vs1 ${OP.IVV} vd ${OP_V}`],
  ['vmfge.vv <vd>, <vs1>, <vs2>',    `011001 vm vs2 vs1 ${OP.FVV} vd ${OP_V}`],
  ['vmfgt.vv <vd>, <vs1>, <vs2>',    `011011 vm vs2 vs1 ${OP.FVV} vd ${OP_V}`],
  ['vmandnot.mm <vd>, <vs2>, <vs1>', `011000 1 vs2 vs1 ${OP.MVV} vd ${OP_V}`],
  ['vmornot.mm <vd>, <vs2>, <vs1>',  `011100 1 vs2 vs1 ${OP.MVV} vd ${OP_V}`],
  ['vfredsum.vs <vd>, <vs2>, <vs1>', `000001 vm vs2 vs1 ${OP.FVV} vd ${OP_V}`],
  ['vfwredsum.vs <vd>, <vs2>, <vs1>', `110001 vm vs2 vs1 ${OP.FVV} vd ${OP_V}`],
  ['vpopc.m <rd>, <vs2>',            `010000 vm vs2 10000 ${OP.MVV} rd ${OP_V}`],
  [`vle1.v <vd>, ${ADDRESS}`,        '000 0 00 1 01011 rs1 000 vd 0000111'],
  [`vse1.v <vs3>, ${ADDRESS}`,       '000 0 00 1 01011 rs1 000 vs3 0100111'],
];

const maskText = ({ vm }: Fields): string => (vm === UNMASKED ? '' : ', v0.t');

/** x < i is x ≤ i - 1, and x ≥ i is x > i - 1. No unsigned value is below 0, so that needs `atZero`. */
function withImmediate(name: string, base: string, atZero?: string): Pseudo {
  const bound = rangeOperand({
    what: 'immediate',
    min: -15,
    max: 16,
    toFields: (value) => ({ bound: value }),
    fromFields: (fields) => fields.bound,
  });
  return pseudo(`${name}.vi <vd>, <vs2>, <bound>{, <vm>}`, {
    summary: `Compare with an immediate, through ${base}.vi`,
    operands: { bound },
    defaults: { vm: UNMASKED },
    expand(fields) {
      const { vd, vs2, bound } = fields;
      if (atZero && bound === 0) return [`${atZero}.vv v${vd}, v${vs2}, v${vs2}${maskText(fields)}`];
      return [`${base}.vi v${vd}, v${vs2}, ${bound - 1}${maskText(fields)}`];
    },
  });
}

/** x ≥ y is the inverse of x < y. */
function atLeastScalar(name: string, less: string): Pseudo[] {
  const summary = `Set if greater or equal, through ${less}.vx`;
  return [
    pseudo(`${name}.vx <vd>, <vs2>, <rs1>{, <vm>}`, {
      summary,
      defaults: { vm: UNMASKED },
      reserved: ({ vd, vm }) =>
        vd === 0 && vm !== UNMASKED
          ? 'to write v0 under a mask, name a spare register after v0.t'
          : undefined,
      expand: (fields) => [
        `${less}.vx v${fields.vd}, v${fields.vs2}, x${fields.rs1}${maskText(fields)}`,
        fields.vm === UNMASKED
          ? `vmnot.m v${fields.vd}, v${fields.vd}`
          : `vmxor.mm v${fields.vd}, v${fields.vd}, v0`,
      ],
    }),
    pseudo(`${name}.vx <vd>, <vs2>, <rs1>, <vm>, <vt>`, {
      summary,
      reserved: ({ vd, vt }) =>
        vt === vd || vt === 0 ? 'the spare register cannot be v0 or the destination' : undefined,
      expand({ vd, vs2, rs1, vt }) {
        const isLess = `${less}.vx v${vt}, v${vs2}, x${rs1}`;
        if (vd === 0) return [isLess, `vmandn.mm v0, v0, v${vt}`];
        return [
          isLess,
          `vmandn.mm v${vt}, v0, v${vt}`,
          `vmandn.mm v${vd}, v${vd}, v0`,
          `vmor.mm v${vd}, v${vt}, v${vd}`,
        ];
      },
    }),
  ];
}

export function aliases(): Definition[] {
  return [
    ...SHORTHANDS.map(([syntax, bits]) => vectorAlias(syntax, bits)),
    ...OTHER_SPELLINGS.map(([syntax, bits]) => vectorAlias(syntax, bits, false)),
    withImmediate('vmslt', 'vmsle'),
    withImmediate('vmsltu', 'vmsleu', 'vmsne'),
    withImmediate('vmsge', 'vmsgt'),
    withImmediate('vmsgeu', 'vmsgtu', 'vmseq'),
    ...atLeastScalar('vmsge', 'vmslt'),
    ...atLeastScalar('vmsgeu', 'vmsltu'),
  ];
}
