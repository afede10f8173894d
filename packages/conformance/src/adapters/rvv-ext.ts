import { target } from '@lanewise/rvv-ext';
import type { Adapter } from '../adapter.ts';
import { machineSubject } from './machine-subject.ts';

export const adapter: Adapter = {
  open: (config, engine) => machineSubject(target, config, engine),
};
