import { target } from '@lanewise/arm-mm';
import type { Adapter } from '../adapter.ts';
import { machineSubject } from './machine-subject.ts';

const ELEMENT_BYTES: Readonly<Record<string, number>> = { b: 1, h: 2, s: 4, d: 8, q: 16 };

export const adapter: Adapter = {
  open: (config, engine) => machineSubject(target, config, engine),

  placeOfRegister(name) {
    const vector = /^[bhsdqv](\d+)$/.exec(name);
    if (vector) return { space: `z${vector[1]}`, offset: 0 };
    const word = /^w(\d+)$/.exec(name);
    return word ? { space: `x${word[1]}`, offset: 0 } : undefined;
  },

  laneBytes(register, asm) {
    const vector = /^[vz](\d+)$/.exec(register);
    if (!vector && !register.startsWith('za')) return undefined;
    const operand = vector ? `[vz]${vector[1]}` : String.raw`za\w*`;
    const arrangement = new RegExp(String.raw`\b${operand}\.\d*([bhsdq])`).exec(asm);
    return arrangement ? ELEMENT_BYTES[arrangement[1]] : undefined;
  },
};
