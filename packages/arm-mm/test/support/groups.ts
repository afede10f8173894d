import { featuresOf } from '@lanewise/toolkit/isa';
import type { ArmForm } from '../../src/instructions/define.ts';
import { FAMILIES } from '../../src/instructions/index.ts';

/** Makes the forms of each family, such as `base` or `simd`. */
export const INSTRUCTION_GROUPS = Object.fromEntries(
  Object.entries(FAMILIES).map(([name, groups]) => [name, () => groups.flatMap((group) => group.forms())]),
);

const NEWER_FEATURES = ['sme2', 'sme2p1', 'sme-mop4'];

/** What SVE2.1 shares with SME2, and the 8-bit integer outer products, in which QEMU 7.2 misses rows. */
const NEWER_SYNTAX =
  /<PN[dg]>|^while.. <pair>|<sources>|^(fdot|fclamp|bfmlsl)|dot <Zd>.s, <Zn>.h|^[su]+mop[as] .*\.b$/;

/** Whether QEMU 7.2 cannot check a form. Each of these has vectors that were recorded on a later version. */
export function isBeyondOldQemu({ syntax, details }: ArmForm) {
  return NEWER_SYNTAX.test(syntax) || featuresOf(details).some((feature) => NEWER_FEATURES.includes(feature));
}
