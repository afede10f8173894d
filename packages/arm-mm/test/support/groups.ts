import { FAMILIES } from '../../src/instructions/index.ts';

/** Makes the forms of each family, such as `base` or `simd`. */
export const INSTRUCTION_GROUPS = Object.fromEntries(
  Object.entries(FAMILIES).map(([name, groups]) => [name, () => groups.flatMap((group) => group.forms())]),
);
