import type { Extension } from '../../define.ts';
import { f } from '../f/index.ts';
import { xtheadvector, zpn } from './absent.ts';
import { addressCalculation, conditionalMoves, multiplyAccumulates } from './arithmetic.ts';
import { basicBits, singleBit } from './bits.ts';
import { barriers, cacheOperations } from './maintenance.ts';
import { indexedAccesses, indexedFloatAccesses, pairAccesses } from './memory.ts';

/** They are a vendor's, but frozen, and stock toolchains know them. */
function frozen(name: string, summary: string, instructions: Extension['instructions']): Extension {
  return { name, summary, ratified: '1.0', instructions };
}

export const xtheadba = frozen('xtheadba', 'Address calculation', addressCalculation);
export const xtheadbb = frozen('xtheadbb', 'Basic bit manipulation', (_, { xlen }) => basicBits(xlen));
export const xtheadbs = frozen('xtheadbs', 'The single-bit test', (_, { xlen }) => singleBit(xlen));
export const xtheadcmo = frozen('xtheadcmo', 'Cache management', cacheOperations);
export const xtheadcondmov = frozen('xtheadcondmov', 'Conditional moves', conditionalMoves);
export const xtheadmac = frozen('xtheadmac', 'Multiply-accumulate', (_, { xlen }) =>
  multiplyAccumulates(xlen),
);
export const xtheadmemidx = frozen('xtheadmemidx', 'Indexed loads and stores', (_, { xlen }) =>
  indexedAccesses(xlen),
);
export const xtheadmempair = frozen('xtheadmempair', 'Paired loads and stores', (_, { xlen }) =>
  pairAccesses(xlen),
);
export const xtheadsync = frozen('xtheadsync', 'Barriers', barriers);

export const xtheadfmemidx: Extension = {
  ...frozen('xtheadfmemidx', 'Indexed loads and stores of floats', (_, plan) => indexedFloatAccesses(plan)),
  needs: [f],
  impliedBy: ['xtheadc', 'f'],
};

const COMMON = [xtheadba, xtheadbb, xtheadbs, xtheadcmo, xtheadcondmov, xtheadmac, xtheadmemidx, xtheadsync];

/** XuanTie's own toolchain names a bundle for each series. */
export const xtheadse: Extension = { name: 'xtheadse', summary: "The E902's extensions", needs: [xtheadcmo] };
export const xtheade: Extension = { name: 'xtheade', summary: "The E series' extensions", needs: COMMON };
export const xtheadc: Extension = {
  name: 'xtheadc',
  summary: "The C series' extensions",
  needs: [...COMMON, xtheadmempair],
};

/** @internal */
export const XTHEAD_EXTENSIONS: readonly Extension[] = [
  ...[...COMMON, xtheadmempair, xtheadfmemidx],
  ...[xtheadse, xtheade, xtheadc, xtheadvector, zpn],
];
