import { bf16, f16, f32, f64 } from '@lanewise/numerics';
import { bytesToHex } from '@lanewise/toolkit/isa';
import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';
import { FPCR, MODE } from '../src/state.ts';
import { CODE, DEPTH, programOf } from './support/states.ts';

const codeOf = (text) => bytesToHex(assemble(text).code);

describe('float constants', () => {
  test.each(['#2.5', '2.5e+0', '#2.50000000', '#+2.5', '#.25E1', '#0x1.4p1', '#0x04', '#0x40200000'])(
    '%s is 2.5',
    (constant) => expect(codeOf(`fmov s0, ${constant}`)).toBe('0090201e'),
  );

  test('a decimal integer is a value, and a long pattern is a double', () => {
    expect(codeOf('fmov d1, #-2')).toBe('0110701e');
    expect(codeOf('fmov d1, #0xc000000000000000')).toBe('0110701e');
  });

  test.each(['#0.0', '#0', '0', '#0.0e+0', '#0x0'])('%s is the zero of a comparison', (zero) => {
    expect(codeOf(`fcmp d3, ${zero}`)).toBe('6820601e');
  });

  test('zero is moved from the zero register', () => {
    expect(codeOf('fmov d2, #0.0')).toBe(codeOf('fmov d2, xzr'));
  });

  test('a constant that does not fit is refused', () => {
    expect(() => assemble('fmov s0, #0.1')).toThrow('e in -3..4, not 0.1');
    expect(() => assemble('fcmp s0, #1.0')).toThrow('0.0');
  });
});

const machines = [createMachine({ engine: 'reference' }), createMachine({ jitThreshold: 0 })];

/** Loads one instruction. The function runs it on both engines, and says whether it ran translated. */
function onBothEngines(text) {
  for (const machine of machines) machine.load(programOf(assemble(text).code), { bare: true });
  const referenceRuns = () =>
    [...machines[1].statistics.byReference.values()].reduce((sum, runs) => sum + runs, 0);
  return (registers) => {
    const before = referenceRuns();
    const [expected, actual] = machines.map((machine) => {
      for (const [name, value] of Object.entries({ fpcr: 0, fpsr: 0, ...registers }))
        machine.registers.set(name, value);
      machine.pc = CODE;
      machine.run();
      return ['v0', 'x0', 'fpsr'].map((name) => machine.registers.get(name));
    });
    expect(actual, text).toEqual(expected);
    return referenceRuns() === before;
  };
}

const INEXACT = 0x10;

describe('translated code', () => {
  const random = new Random('float');

  test.each([
    ['frecpe s0, s1', f32],
    ['frecpe d0, d1', f64],
    ['frsqrte s0, s1', f32],
    ['frsqrte d0, d1', f64],
  ])('%s gives every entry of its table', (text, format) => {
    const run = onBothEngines(text);
    for (let step = 0; step < 512; step++) {
      const value = 2 ** (step >> 8) * (1 + (step % 256) / 256);
      const lowBits = random.pick([0n, -1n]) & ((1n << BigInt(format.fractionBits - 8)) - 1n);
      expect(run({ v1: BigInt(format.fromNumber(value)) | lowBits })).toBe(true);
    }
  });

  test.each(['bfdot v0.4s, v1.8h, v2.8h', 'bfmmla v0.4s, v1.8h, v2.8h', 'bfmlalt v0.4s, v1.8h, v2.8h'])(
    '%s agrees with the reference at both ends of the range',
    (text) => {
      const run = onBothEngines(text);
      const vectorNear = (format, exponent) =>
        random.lanes(16, format.width, () => {
          const field = Math.max(0, Math.min(254, format.bias + exponent - 2 + random.below(5)));
          const fraction = random.pick([
            0,
            1,
            2 ** format.fractionBits - 1,
            Number(random.bits(format.fractionBits)),
          ]);
          return random.chance(0.2) ? 0n : BigInt(format.fromFields(random.chance(0.5), field, fraction));
        });
      let translated = 0;
      for (let trial = 0; trial < 600 * DEPTH; trial++) {
        const product = random.pick([-150, -127, -123, -110, 0, 0, 123, 126]);
        const first = random.pick([product >> 1, product, -126]);
        const v0 = vectorNear(f32, product + random.pick([0, 0, 24, -24]));
        const fpcr = random.pick([0, FPCR.ebf, FPCR.fz, FPCR.ebf | FPCR.fz]);
        const fpsr = random.pick([0, INEXACT, 0x1f]);
        translated += run({
          fpcr,
          fpsr,
          v0,
          v1: vectorNear(bf16, first),
          v2: vectorNear(bf16, product - first),
        });
      }
      expect(translated).toBeGreaterThan(100);
    },
  );

  test.each([
    ['fmla v0.8h, v1.8h, v2.h[5]', f16, f16],
    ['fmla v0.4s, v1.4s, v2.s[1]', f32, f32],
    ['fmadd d0, d1, d2, d0', f64, f64],
    ['fmlal v0.4s, v1.4h, v2.4h', f16, f32],
    ['bfmlalb v0.4s, v1.8h, v2.h[3]', bf16, f32],
    ['bfmmla v0.4s, v1.8h, v2.8h', bf16, f32],
  ])('%s keeps small whole numbers and zeros, also when flushing', (text, source, total) => {
    const run = onBothEngines(text);
    const small = (format) =>
      random.lanes(16, format.width, () => BigInt(format.fromNumber(random.below(5) - 2)));
    for (let trial = 0; trial < 40; trial++) {
      const [fpcr, fpsr] = [random.pick([0, FPCR.fz]), random.pick([0, INEXACT])];
      expect(run({ fpcr, fpsr, v0: small(total), v1: small(source), v2: small(source) })).toBe(true);
    }
  });

  test('reads FPCR', () => {
    expect(onBothEngines('mrs x0, fpcr')({ fpcr: FPCR.fz | FPCR.dn })).toBe(true);
  });
});

describe('streaming mode', () => {
  function runStreaming(text) {
    const [machine] = machines;
    machine.load(assemble(text));
    machine.registers.set('svcr', MODE.streaming);
    machine.run();
  }

  test.each([
    'fmadd h0, h1, h2, h3',
    'fmulx s0, s1, s2',
    'frsqrte d0, d1',
    'bfcvt h0, s1',
    'fmov x0, v1.d[1]',
  ])('has %s', (text) => expect(() => runStreaming(text)).not.toThrow());

  test.each([
    'fadd v0.2s, v1.2s, v2.2s',
    'fabd s0, s1, s2',
    'scvtf s0, s1',
    'fmul s0, s1, v2.s[0]',
    'fjcvtzs w0, d1',
  ])('lacks %s', (text) => expect(() => runStreaming(text)).toThrow('streaming mode'));
});
