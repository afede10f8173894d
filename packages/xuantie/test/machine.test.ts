import { bytesToHex } from '@lanewise/toolkit/isa';
import { describe, expect, test } from 'vitest';
import { SMALL } from '../../../test/support/cases.ts';
import { assemble, createMachine, disassemble } from '../src/index.ts';

function loaded(source, options = {}) {
  const machine = createMachine({ ...SMALL, ...options });
  machine.load(assemble(source));
  return machine;
}

describe('--cpu', () => {
  const lines = {
    mac: 'mula.32.l r0, r1, r2',
    bnezad: 'bnezad r0, .+4',
    div64: 'divul r0, r2, r14',
    dsp2: 'padd.8 r0, r1, r2',
    vdsp2: 'vadd.s8 vr0, vr1, vr2',
    vdsp2f: 'vadd.f32 vr0, vr1, vr2',
  };

  test.each([
    ['ck803', []],
    ['ck803r2', ['mac', 'bnezad']],
    ['ck804', ['mac', 'bnezad', 'div64']],
    ['ck804e', ['mac', 'bnezad', 'div64', 'dsp2']],
    ['ck805f', ['mac', 'bnezad', 'div64', 'vdsp2']],
    ['CK860FV', ['mac', 'bnezad', 'div64', 'vdsp2', 'vdsp2f']],
  ])('%s has %j, and names what it lacks', (cpu, features) => {
    const machine = createMachine({ cpu });
    for (const [feature, line] of Object.entries(lines)) {
      machine.load(assemble(line));
      if (features.includes(feature)) {
        expect(machine.run().reason).toBe('end');
      } else {
        expect(() => machine.run()).toThrow(
          new RegExp(`illegal instruction.*needs the feature '${feature}'`),
        );
        expect(() => assemble(line, { cpu })).toThrow(`needs the feature '${feature}'`);
      }
    }
  });

  test('other cores are refused', () => {
    expect(() => createMachine({ cpu: 'ck810v' })).toThrow(/must be a core such as/);
    expect(() => createMachine({ cpu: 'c906' })).toThrow(/RISC-V core; run it with @lanewise\/rvv-ext/);
  });
});

describe('branches', () => {
  const skipping = (branch, gap) =>
    `f: cmpnei a0, 0; ${branch} over; movi a0, 7; rts; .zero ${gap}; over: movi a0, 9; rts`;

  test.each([2, 2000, 70_000, 70_002])('reach a label %i bytes on', (gap) => {
    for (const [branch, taken, notTaken] of [
      ['jbt', 1, 0],
      ['nop; jbf', 0, 1],
      ['jhz a0,', 1, -1],
      ['nop; jblz a0,', -1, 0],
    ]) {
      const machine = loaded(skipping(branch, gap));
      expect([machine.call('f', taken), machine.call('f', notTaken)], branch).toEqual([9n, 7n]);
    }
    expect(loaded(skipping('jbr', gap)).call('f', 0)).toBe(9n);
  });

  test('take 16 bits where that is enough', () => {
    expect(bytesToHex(assemble('bt 1f; nop; 1:').code)).toBe('0208036c');
    expect(() => assemble(skipping('bt', 70_000))).toThrow(/distance to the label must be .*-65536\.\.65534/);
  });
});

test.each([
  ['addi r1, 5000', /in 1\.\.4096, not 5000/],
  ['vshri.s32 vr0, vr1, 33', /in 1\.\.32, not 33/],
  ['vld.16.2 vr0, (r1, 3)', /a multiple of 2 in 0\.\.254/],
  ['vmul.s8.e vr15, vr0, vr1', /2 registers from vr15 would pass vr15/],
  ['vldm.8 vr0-vr4, (r1)', /1 to 4 registers/],
  ['vlrw.32.1 vr0, 0x1_2', /must fit in 32 bits/],
  ['push r5', /r5 does not fit/],
  ['vmulacca.s8 vr0, vr1, vr2', /did you mean 'vmulacaa?\.s8'/],
  ['jbt r1', /expected a label/],
])('%s is refused', (line, message) => {
  expect(() => assemble(line)).toThrow(message);
});

test.each([
  ['divu r0, r1, r2', /division by zero/],
  ['subi r0, sp, 18; vldm.32 vr0-vr0, (r0)', /memory fault.*not a multiple of the lane size, 4/],
  ['mfcr r0, cr<2, 2>', /only control register here is fcr/],
  ['.short 0xf400, 0x0000', /0xf4000000.*floating-point instructions/],
])('%s traps', (source, message) => {
  expect(() => loaded(source).run()).toThrow(message);
});

test('disassembly goes on past unknown words, and keeps lengths', () => {
  const { code } = assemble('addu32 r0, r1; .short 0xf400, 0; vadd.s32.S vr1, vr2, vr3; rts');
  const text = disassemble(code).map((line) => line.text);
  expect(text).toEqual(['addu32 r0, r0, r1', '.inst 0x0000f400', 'vadd.s32.s vr1, vr2, vr3', 'rts']);
  expect(assemble(text.join('\n')).code).toEqual(code);
});

test('arguments go in four registers and then on the stack', () => {
  const machine = loaded('last: ld.w a0, (sp, 4); rts; wide: mov a0, a3; ld.w a1, (sp); rts');
  expect(machine.call('last', 1, 2, 3, 4, 5, -6)).toBe(-6n);
  expect(machine.callAs('f64', 'wide', 0, 0, 0, { f64: 0.1 })).toBe(0.1);
});

test('trap 0 makes system calls', () => {
  const machine = loaded(`movi a0, 1; lrw a1, text; movi a2, 3; movi r7, 64; trap 0; movi r7, 93; trap 0
    .data; text: .ascii "hi\\n"`);
  expect(machine.run()).toMatchObject({ reason: 'exit', status: 3 });
  expect(machine.stdout).toBe('hi\n');
});
