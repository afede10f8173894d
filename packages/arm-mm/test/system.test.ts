// Forms that depend on their address or on the system, so that a lone word on QEMU cannot check them.
// Results were worked out from the pseudocode.
import { describe, expect, test } from 'vitest';
import { assemble, createMachine } from '../src/index.ts';
import { SMALL } from './support/states.ts';

const counting = (length, first) => Uint8Array.from({ length }, (_, i) => first + i);

/** For each pair of conditions, the values of NZCV, as bits of a mask, under which the first holds. */
const CONDITIONS = [
  ['eq', 'ne', 0xf0f0],
  ['hs', 'lo', 0xcccc],
  ['mi', 'pl', 0xff00],
  ['vs', 'vc', 0xaaaa],
  ['hi', 'ls', 0x0c0c],
  ['ge', 'lt', 0xaa55],
  ['gt', 'le', 0x0a05],
];

describe.each(['reference', 'jit'])('on %s', (engine) => {
  const machine = createMachine({ ...SMALL, engine, jitThreshold: 0 });
  const { registers } = machine;

  /** Runs code with `bytes` at x0, and gives them as they end. */
  function run(source, given = {}, bytes = new Uint8Array(16)) {
    machine.load(assemble(source));
    const buffer = machine.alloc(bytes);
    for (const [name, value] of Object.entries({ x0: buffer.address, ...given })) registers.set(name, value);
    machine.run();
    return [...buffer.read()];
  }

  test.each([
    ...CONDITIONS.flatMap(([name, inverse, mask]) => [
      [name, mask],
      [inverse, mask ^ 0xffff],
    ]),
    ['al', 0xffff],
    ['nv', 0xffff],
  ])('b.%s is taken under just its flags', (name, mask) => {
    run(`mov x1, #15
      1: lsl x2, x1, #28; msr nzcv, x2; lsl x3, x3, #1; b.${name} 2f; b 3f
      2: orr x3, x3, #1
      3: subs x1, x1, #1; b.pl 1b`);
    expect(registers.get('x3')).toBe(BigInt(mask));
  });

  test.each([
    ['cbz w1,', true],
    ['cbz x1,', false],
    ['cbnz w1,', false],
    ['cbnz x1,', true],
    ['tbz x1, #40,', false],
    ['tbz x1, #8,', true],
    ['tbnz x1, #40,', true],
    ['tbnz x1, #8,', false],
  ])('%s with only bit 40 set is taken: %s', (branch, isTaken) => {
    run(`${branch} 1f; mov x2, #1\n1: nop`, { x1: 2 ** 40 });
    expect(registers.get('x2')).toBe(isTaken ? 0n : 1n);
  });

  test.each([
    ['bl 1f', 8n],
    ['blr x1', 8n],
    ['br x1', undefined],
    ['ret x1', undefined],
  ])('%s goes to its target, and links only if it should', (branch, link) => {
    run(`start: adr x1, 1f; ${branch}; mov x2, #1\n1: adrp x3, start + 0x3004`, { x30: 5 });
    const start = BigInt(machine.addressOf('start'));
    const expected = [start + 12n, 0n, ((start + 0x3004n) >> 12n) << 12n, link ? start + link : 5n];
    expect(['x1', 'x2', 'x3', 'x30'].map((name) => registers.get(name))).toEqual(expected);
  });

  test.each([
    ['ldr w1', 'x1', 0x8382_8180n],
    ['ldr x1', 'x1', 0x8786_8584_8382_8180n],
    ['ldrsw x1', 'x1', 0xffff_ffff_8382_8180n],
    ['ldr s1', 'v1', 0x8382_8180n],
    ['ldr d1', 'v1', 0x8786_8584_8382_8180n],
    ['ldr q1', 'v1', 0x8f8e_8d8c_8b8a_8988_8786_8584_8382_8180n],
    ['prfm pldl1keep', 'x1', 0xffff_ffff_ffff_ffffn],
  ])('%s from a label', (load, register, expected) => {
    run(`b 2f\n1: .byte ${counting(16, 0x80)}\n2: ${load}, 1b`, { [register]: -1 });
    expect(registers.get(register)).toBe(expected);
  });

  describe.each(['stx', 'stlx'])('%s', (store) => {
    test.each([
      ['rb', 'w1', [1]],
      ['rh', 'w1', [1, 2]],
      ['r', 'w1', [1, 2, 3, 4]],
      ['r', 'x1', [...counting(8, 1)]],
      ['p', 'w1, w2', [1, 2, 3, 4, 9, 10, 11, 12]],
      ['p', 'x1, x2', [...counting(16, 1)]],
    ])('%s of %s stores once after its load', (suffix, sources, stored) => {
      const load = `ldx${suffix} ${sources.replace('1', '5').replace('2', '6')}, [x0]`;
      const attempt = (status) => `${store}${suffix} ${status}, ${sources}, [x0]`;
      const given = { x1: 0x0807_0605_0403_0201n, x2: 0x100f_0e0d_0c0b_0a09n, x3: -1, x4: -1 };
      const bytes = run(`${load}; ${attempt('w3')}; mov x1, #0; ${attempt('w4')}`, given);
      expect(bytes).toEqual([...stored, ...new Uint8Array(16 - stored.length)]);
      expect([registers.get('x3'), registers.get('x4')]).toEqual([0n, 1n]);
    });
  });

  test('dc zva zeroes the aligned block whose size dczid_el0 gives', () => {
    const bytes = run(
      'mrs x1, dczid_el0; mov x2, #4; lsl x2, x2, x1; add x0, x0, #2048; dc zva, x0',
      {},
      new Uint8Array(4096).fill(1),
    );
    const [address, size] = ['x0', 'x2'].map((name) => Number(registers.get(name)));
    const first = 2048 - (address % size);
    expect(bytes).toEqual(bytes.map((_, at) => (at >= first && at < first + size ? 0 : 1)));
  });

  test.each(['dc cvac, x0', 'dc cvau, x0', 'dc civac, x0', 'ic ivau, x0', 'hint #100'])(
    '%s changes nothing',
    (text) => {
      expect(run(text, { x1: 7 }, counting(16, 1))).toEqual([...counting(16, 1)]);
      expect(registers.get('x1')).toBe(7n);
    },
  );

  test.each([
    ['smstart', 0, 3n],
    ['smstart sm', 0, 1n],
    ['smstart za', 0, 2n],
    ['smstop', 3, 0n],
    ['smstop sm', 3, 2n],
    ['smstop za', 3, 1n],
  ])('%s takes SVCR from %i to %s', (text, svcr, expected) => {
    run(text, { svcr });
    expect(registers.get('svcr')).toBe(expected);
  });

  test('svc makes the system call that x8 names', () => {
    run('mov x1, x0; mov x0, #1; mov x2, #2; mov x8, #64; svc #0', {}, Uint8Array.from(Buffer.from('hi')));
    expect([machine.stdout, registers.get('x0')]).toEqual(['hi', 2n]);
  });

  test.each([
    ['brk #1', 'breakpoint'],
    ['hlt #1', 'illegal-instruction'],
    ['udf #1', 'illegal-instruction'],
  ])('%s traps', (text, kind) => {
    expect(() => run(text)).toThrow(expect.objectContaining({ kind }));
  });
});
