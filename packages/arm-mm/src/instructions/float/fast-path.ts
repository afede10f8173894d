import { FloatFlag } from '@lanewise/numerics';
import { type FloatLanes, type FloatOptions, floatLanes, i32 } from '@lanewise/toolkit/wasm';
import { MODE, STATE } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';

/** For an operation on `count` lanes that obeys FPCR but leaves FPSR alone. Declines what has no fast path. */
export function silentOptions(t: ArmTranslator, count: number): FloatOptions {
  const flushing = (t.mode & MODE.onlyFlushToZero) !== 0;
  if (t.mode & MODE.unusualFloat && !flushing) t.decline();
  return { count, flushing, inexactSet: true };
}

/** For an operation on `count` lanes that obeys FPCR and reports to FPSR. Declines what has no fast path. */
export function floatOptions(t: ArmTranslator, count: number): FloatOptions {
  return {
    ...silentOptions(t, count),
    inexactSet: (t.mode & MODE.inexactSet) !== 0,
    underflowSet: i32.and(i32.load(0, STATE.floatFlags), FloatFlag.underflow),
  };
}

/** The exact operations on `count` lanes, by default a whole 128-bit segment. */
export function fastLanes(t: ArmTranslator, bits: 16 | 32 | 64, count = 128 / bits): FloatLanes {
  return floatLanes(t, bits, floatOptions(t, count));
}
