import { target } from '@lanewise/lapu128';
import type { Adapter } from '../adapter.ts';
import { machineSubject } from './machine-subject.ts';

const PART_BYTES = 8;

export const adapter: Adapter = {
  open: (config, engine) => machineSubject(target, config, engine),

  placeOfMemory(key) {
    const [bank, row, column] = key.split(':');
    return { space: `${bank}:${row}`, offset: 2 * PART_BYTES * Number(column) };
  },

  laneBytes: () => PART_BYTES,
};
