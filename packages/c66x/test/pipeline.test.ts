import { imageProgram } from '@lanewise/toolkit/isa';
import { describe, expect, test } from 'vitest';
import { assemble, StepLimitError } from '../src/index.ts';
import { bytesOf, DATA, ENGINES, ORIGIN, prepare, runFragment, smallMachine } from './support.ts';

const doubleBits = (value: number) => new BigUint64Array(Float64Array.of(value).buffer)[0];

describe.each(ENGINES)('on %s', (engine) => {
  const machine = smallMachine(engine);
  const run = (source: string, registers = {}) => runFragment(machine, source, registers);

  describe('packets', () => {
    test('all read before any writes', () => {
      expect(run(' MV .L1 A1,A2\n|| MV .S1 A2,A1', { a1: 1, a2: 2 })('a1', 'a2')).toEqual([2, 1]);
    });

    test('a load beside a store sees the old memory', () => {
      const source = ' STW .D1T1 A1,*A4\n|| LDW .D2T2 *B4,B1\n LDW .D2T2 *B4,B2';
      expect(run(source, { a1: 7, a4: DATA, b4: DATA })('b1', 'b2')).toEqual([0, 7]);
    });

    test('one register carries several results in turn', () => {
      const source = ' MPY32 A1,A1,A3\n MPY32 A2,A2,A3\n NOP 2\n MV A3,A4\n MV A3,A5';
      expect(run(source, { a1: 3, a2: 4 })('a4', 'a5')).toEqual([9, 16]);
    });

    test('a predicate is read when the instruction issues', () => {
      const source = ' [A0] MPY A1,A1,A3\n|| [!A0] MPY B1,B1,B3\n|| ZERO A0';
      expect(run(source, { a0: 1, a1: 3, b1: 4 })('a3', 'b3')).toEqual([9, 0]);
    });

    test('a cross path waits a cycle for a fresh result, and that is no delay slot', () => {
      const read = run(' MVK .S1 5,A1\n|| MPY .M1 A2,A2,A3\n ADD .L2X B0,A1,B1\n|| MV .L1 A3,A4', { a2: 3 });
      expect(read('b1', 'a4')).toEqual([5, 0]);
      expect(machine.statistics.pipeline).toMatchObject({ cycles: 3, stalls: 1 });
    });

    test('loaded data does not stall a cross path', () => {
      run(' LDW .D1T1 *A4,A1\n NOP 4\n MV .L2X A1,B1', { a4: DATA });
      expect(machine.statistics.pipeline).toMatchObject({ cycles: 6, stalls: 0 });
    });

    test('PROT adds four cycles after a load', () => {
      const [load, move] = new Uint32Array(assemble(' LDW *A4,A1\n MV A1,A2').code.buffer);
      prepare(machine, ' NOP');
      machine.load(
        imageProgram([{ address: ORIGIN, bytes: bytesOf(load, move, 0, 0, 0, 0, 0, 0xe010_0000) }]),
        { bare: true },
      );
      machine.registers.set('a4', ORIGIN);
      machine.run();
      expect(machine.registers.get('a2')).toBe(BigInt(load));
    });
  });

  describe('branches', () => {
    const counting = (count: number) => ' ADD 1,A1,A1\n'.repeat(count);

    test('five cycles follow a branch', () => {
      expect(run(` B out\n${counting(8)}out:`)('a1')).toEqual([5]);
    });

    test.each([
      [' NOP 3', 2],
      [' NOP 9', 0],
    ])('%s fills delay slots, and is cut short', (nop, count) => {
      expect(run(` B out\n${nop}\n${counting(8)}out:`)('a1')).toEqual([count]);
      expect(machine.statistics.pipeline?.cycles).toBe(6);
    });

    test('BNOP waits even when it is not taken', () => {
      run(' [A0] BNOP out,3\n ADD 1,A1,A1\nout:');
      expect(machine.statistics.pipeline?.cycles).toBe(5);
    });

    test('branches in the delay slots of others all land, in order', () => {
      const source = ' B first\n B second\n NOP 4\nfirst: ADD 1,A1,A1\n ADD 1,A2,A2\nsecond: ADD 1,A3,A3';
      expect(run(source)('a1', 'a2', 'a3')).toEqual([1, 0, 1]);
    });

    test('a loop of one packet keeps six branches in flight', () => {
      const source = `${' [B0] B .S2 loop\n'.repeat(5)}loop: [B0] B .S2 loop\n|| [B0] SUB .L2 B0,1,B0\n|| ADD .L1 1,A1,A1`;
      expect(run(source, { b0: 100 })('a1')).toEqual([106]);
    });

    test('CALLP returns to the packet after its own', () => {
      const source = ' CALLP twice,B3\n|| MVK 21,A4\n BNOP out,5\ntwice: RETNOP B3,4\n ADD A4,A4,A4\nout:';
      expect(run(source)('a4', 'b3')).toEqual([42, ORIGIN + 8]);
    });

    test('BDEC counts down to -1, and BPOS takes zero', () => {
      const source = 'loop: BDEC loop,A2\n ADD 1,A1,A1\n NOP 4\n BPOS out,A3\n NOP 5\n ZERO A1\nout:';
      expect(run(source, { a2: 3 })('a1', 'a2')).toEqual([5, 0xffff_ffff]);
    });

    test('IDLE ends the run unless a branch is on its way', () => {
      prepare(machine, ' B on\n IDLE\non: MPY A1,A1,A2\n IDLE\n ZERO A2', { a1: 3 });
      expect(machine.run().reason).toBe('exit');
      expect(machine.registers.get('a2')).toBe(9n);
    });
  });

  describe('double precision', () => {
    test.each([
      ['ADDDP', 5, 7.5],
      ['MPYDP', 8, 11.25],
    ])('%s can start on a low word while the high one is on its way', (name, nops, result) => {
      run(` ${name} A1:A0,A3:A2,A5:A4\n NOP ${nops}\n ${name} A5:A4,A3:A2,A7:A6`, {
        'a1:a0': doubleBits(name === 'ADDDP' ? 4.5 : 5),
        'a3:a2': doubleBits(1.5),
      });
      expect(machine.registers.get('a7:a6')).toBe(doubleBits(result));
    });

    test('a low word may change once it has been read', () => {
      run(' [A0] ADDDP .L1 A5:A4,A5:A4,A7:A6\n|| ZERO .S1 A4\n|| ZERO .D1 A0', {
        a0: 1,
        'a5:a4': doubleBits(0.1),
      });
      expect(machine.registers.get('a7:a6')).toBe(doubleBits(0.2));
    });
  });

  describe('floats', () => {
    const [ONE, INFINITY, NAN, SMALLEST] = [0x3f80_0000, 0x7f80_0000, 0x7fff_ffff, 0x0080_0000];
    const [UP, DOWN] = [2 << 9, 3 << 9];

    test.each([
      ['a denormal counts as zero', 'FADDSP', 1, ONE, 0, ONE, 0x084],
      ['infinity times a denormal is NaN', 'MPYSP', INFINITY, 1, 0, NAN, 0x018],
      [
        "a NaN has the product's sign, and no payload",
        'MPYSP',
        0x7fc0_0001,
        0xbf80_0000,
        0,
        0xffff_ffff,
        0x001,
      ],
      ['a tiny result is a signed zero', 'MPYSP', SMALLEST, 0xbf00_0000, 0, 0x8000_0000, 0x180],
      ['or the smallest number, rounding away', 'MPYSP', SMALLEST, 0x3f00_0000, UP, SMALLEST, UP | 0x180],
      ['overflow', 'FADDSP', 0x7f7f_ffff, 0x7f7f_ffff, 0, INFINITY, 0x0e0],
      ['rounding up', 'FADDSP', ONE, 0x3080_0000, UP, ONE + 1, UP | 0x080],
      ['rounding down', 'FSUBSP', ONE, 0x3080_0000, DOWN, ONE - 1, DOWN | 0x080],
      ['an exact result raises nothing', 'FADDSP', ONE, ONE, 0, 0x4000_0000, 0],
    ])('%s', (_, name, a1, a2, mode, result, flags) => {
      const status = name === 'MPYSP' ? 'fmcr' : 'fadcr';
      expect(run(` ${name} A1,A2,A3`, { a1, a2, [status]: mode })('a3', status)).toEqual([result, flags]);
    });

    test('side B has its own mode and flags', () => {
      expect(run(' FADDSP B1,B2,B3', { b1: ONE, b2: 0x3080_0000, fadcr: UP })('b3', 'fadcr')).toEqual([
        ONE,
        UP | (0x080 << 16),
      ]);
    });

    test('conversion saturates by sign, for NaN too', () => {
      expect(run(' SPINT A1,A3\n SPINT A2,A4', { a1: 0xffc0_0000, a2: 0x5000_0000 })('a3', 'a4')).toEqual([
        0x8000_0000,
        NAN,
      ]);
    });
  });

  describe('control registers', () => {
    test('SAT arrives a cycle after the result, and MVC can clear it but not set it', () => {
      const source = ' SADD .L2 B1,B1,B2\n MVC CSR,B4\n MVC CSR,B5\n MVC B4,CSR\n MVC B5,CSR';
      const [early, late, last, ssr] = run(source, { b1: 2 ** 30 })('b4', 'b5', 'csr', 'ssr');
      expect([early & 0x200, late & 0x200, last & 0x200, ssr]).toEqual([0, 0x200, 0, 0b10]);
    });

    test('TSCL counts cycles once it has been written', () => {
      const source = ' MVC TSCL,B1\n MVC B0,TSCL\n MVC TSCL,B2\n NOP 7\n MFENCE\n MVC TSCL,B4';
      expect(run(source)('b1', 'b2', 'b4')).toEqual([0, 0, 9]);
    });

    test('DINT and RINT save and restore GIE', () => {
      const [off, on] = run(' MVC B1,CSR\n DINT\n MVC CSR,B4\n RINT\n MVC CSR,B5', { b1: 1 })('b4', 'b5');
      expect([off & 1, on & 1]).toEqual([0, 1]);
    });

    test('LL, SL and CMTL update a word', () => {
      const source = ' SL B1,*B4\n CMTL *B4,B2\n LL *B4,B5';
      expect(run(source, { b1: 9, b4: DATA })('b2', 'b5')).toEqual([1, 9]);
    });
  });

  describe('circular addressing', () => {
    // A4 is in blocks of 16 bytes (BK0), and B5 in blocks of 64 (BK1).
    const amr = (3 << 16) | (5 << 21) | 0b01 | (0b10 << 10);

    test('pointers wrap in both directions, and only those that AMR names', () => {
      const source = ' LDW *A4++[2],A1\n SUBAW B5,3,B5\n ADDAW A5,2,A5';
      const read = run(source, { amr, a4: DATA + 28, b5: DATA + 68, a5: DATA + 12 });
      expect(read('a4', 'b5', 'a5')).toEqual([DATA + 20, DATA + 120, DATA + 20]);
    });

    test('a nonaligned access wraps within itself', () => {
      const source = ' STNW A1,*A4\n LDW *+A5[0],A2\n LDW *+A5[3],A3';
      const read = run(source, { amr, a1: 0x4433_2211, a4: DATA + 15, a5: DATA });
      expect(read('a2', 'a3')).toEqual([0x0044_3322, 0x1100_0000]);
    });
  });

  describe('the machine', () => {
    const SUM =
      'sum: MVC B4,ILC\n NOP 2\n ZERO A5\n SPLOOP 1\n LDW *A4++,A6\n NOP 4\n SPKERNEL 5,0\n|| ADD A5,A6,A5\n RETNOP B3,4\n MV A5,A4';

    test('a snapshot holds the results and the loop that are under way', () => {
      machine.load(assemble(SUM));
      machine.prepareCall('sum', machine.alloc(Int32Array.from({ length: 20 }, (_, i) => i + 1)), 20);
      machine.run({ maxSteps: 14 });
      const other = smallMachine(engine);
      other.restore(structuredClone(machine.snapshot()));
      other.run({ maxSteps: 22 });
      expect(other.registers.get('a4')).toBe(210n);
    });

    test('a step is a cycle, and a breakpoint leaves results in flight', () => {
      prepare(machine, ' MPY32 A1,A1,A2\nhere: NOP 2\n MV A2,A3\n MV A2,A4', { a1: 3 });
      machine.addBreakpoint('here');
      expect(machine.run()).toMatchObject({ reason: 'breakpoint', steps: 1 });
      expect(machine.step().steps).toBe(1);
      expect(machine.run().steps).toBe(3);
      expect(['a3', 'a4'].map((name) => machine.registers.get(name))).toEqual([0n, 9n]);
    });

    test('a trace has a line for each cycle, with a result where it lands', () => {
      prepare(machine, ' MPY A1,A1,A2\n|| MVK 1,B1\n NOP', { a1: 3 });
      const seen = [];
      const stop = machine.trace(({ instruction, changes }) =>
        seen.push([instruction, changes.map(({ name }) => name)]),
      );
      machine.run();
      stop();
      expect(seen).toEqual([
        ['MPY .M1 A1,A1,A2 || MVK .L2 1,B1', ['b1']],
        ['NOP 1', ['a2']],
      ]);
    });

    test('a fault in the loop buffer names the instruction', () => {
      machine.load(assemble(SUM));
      expect(() => machine.call('sum', machine.alloc(new Int32Array(16)), 17)).toThrow(
        /runs past the end .* in 'LDW .D1T1 \*A4\+\+\[1\],A6' at 0x10010/,
      );
    });

    test('arguments follow the EABI, in registers, pairs and on the stack', () => {
      machine.load(
        assemble(
          'late: LDW *+SP(4),A0\n LDDW *+SP(8),A3:A2\n RETNOP B3,3\n ADD A0,B12,A0\n DADD A3:A2,B5:B4,A5:A4',
        ),
      );
      const result = machine.callAs('i64', 'late', 1, 2n ** 40n, 3, 4, 5, 6, 7, 8, 9, 10, 11, 2n ** 41n + 5n);
      expect([result, machine.registers.get('a0')]).toEqual([3n * 2n ** 40n + 5n, 21n]);
    });

    test('code that is written over runs as written', () => {
      const source = ' .sect "ram"\nloop: ADD .L1 1,A1,A1\n STW B4,*B5\n BDEC loop,B0\n NOP 5';
      const [word] = new Uint32Array(assemble(' ADD .L1 10,A1,A1').code.buffer);
      expect(run(source, { b0: 1, b4: word, b5: ORIGIN })('a1')).toEqual([21]);
    });

    test.each([
      [' .word 0xf0000078', 'the word 0xf0000078 at 0x10000 is not a known instruction'],
      [` .word ${'1,'.repeat(8)}0`, 'more than 8 instructions'],
      [' MVK 2,B0\n BNOP B0,5', 'instruction fetch at 0x2'],
      [' SWE', 'software exception'],
    ])('%s traps', (source, message) => {
      expect(() => run(source)).toThrow(message);
    });

    test('an endless loop reaches the step limit', () => {
      machine.load(assemble('spin: BNOP spin,5'));
      expect(() => machine.call('spin')).toThrow(StepLimitError);
    });
  });
});
