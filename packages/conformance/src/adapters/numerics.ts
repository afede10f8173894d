import { LanewiseError } from '@lanewise/toolkit';
import type { Adapter } from '../adapter.ts';
import { callNumerics } from '../numerics-calls.ts';

const ALL_FLAGS = 0b11111n;

function requireFlags(name: string): void {
  if (name !== 'flags') throw new LanewiseError(`numerics has no register '${name}', only flags`);
}

export const adapter: Adapter = {
  open(config) {
    let flags = 0;
    return {
      reset() {
        flags = 0;
      },
      readRegister(name) {
        requireFlags(name);
        return Uint8Array.of(flags);
      },
      writeRegister(name, value) {
        requireFlags(name);
        if (value > ALL_FLAGS) throw new LanewiseError('flags has only five bits');
        flags = Number(value);
      },
      call(name, args) {
        const outcome = callNumerics(name, args, config, flags);
        if (!outcome) throw new LanewiseError(`numerics has no operation '${name}'`);
        flags = outcome.flags;
        return outcome.result;
      },
    };
  },
};
