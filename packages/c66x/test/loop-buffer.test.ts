import { describe, expect, test } from 'vitest';
import { DATA, ENGINES, prepare, runFragment, smallMachine } from './support.ts';

describe.each(ENGINES)('on %s', (engine) => {
  const machine = smallMachine(engine);
  const run = (source: string, registers = {}) => runFragment(machine, source, registers);

  /** Counts the iterations that start in A1, and those that finish in A2. It takes six cycles. */
  const BODY = ' ADD .L1 1,A1,A1\n NOP 4\n SPKERNEL DELAY\n|| ADD .S1 1,A2,A2\n';
  const loop = (start: string, delay = '0,0') => ` ${start}\n${BODY.replace('DELAY', delay)}`;

  test.each([0, 1, 2, 3, 9])('SPLOOP runs %d iterations to their ends', (ilc) => {
    expect(run(loop('SPLOOP 2'), { ilc })('a1', 'a2', 'ilc')).toEqual([ilc, ilc, 0]);
  });

  test.each([
    [1, 4],
    [2, 2],
    [3, 2],
    [4, 1],
  ])('SPLOOPD %d adds %d iterations to a count that is set beside it', (interval, extra) => {
    expect(run(loop(`SPLOOPD ${interval}\n|| MVC B1,ILC`), { b1: 5, ilc: 99 })('a2')).toEqual([5 + extra]);
  });

  test('iterations overlap, so that each takes ii cycles', () => {
    run(loop('SPLOOP 2'), { ilc: 50 });
    const { cycles, loops } = machine.statistics.pipeline;
    expect(cycles).toBe(1 + 49 * 2 + 6);
    expect(loops).toMatchObject([{ iterations: 50, interval: 2, resourceBound: 1 }]);
  });

  test.each([
    ['0,0', 8],
    ['0,1', 8],
    ['1,0', 9],
    ['1,1', 9],
    ['2,0', 10],
    ['9,0', 10],
  ])('after SPKERNEL %s, the program sees %d of 10 iterations finished', (delay, finished) => {
    expect(run(`${loop('SPLOOP 2', delay)} MV .D1 A2,A3`, { ilc: 10 })('a3', 'a2')).toEqual([finished, 10]);
  });

  test('SPMASK runs an instruction once, in place of the one from the buffer', () => {
    const source = ' SPLOOP 1\n ADD .L1 1,A1,A1\n SPMASK\n||^ ADD .L1 1,A2,A2\n SPKERNEL';
    expect(run(source, { ilc: 10 })('a1', 'a2')).toEqual([9, 1]);
  });

  test('a masked instruction runs even when no iteration does', () => {
    const source = ' SPLOOP 1\n ADD .L1 1,A1,A1\n SPMASK S1\n|| ADD .S1 1,A2,A2\n SPKERNEL';
    expect(run(source, { ilc: 0 })('a1', 'a2')).toEqual([0, 1]);
  });

  test('SPMASK after the loop silences its epilog', () => {
    expect(run(`${loop('SPLOOP 1')} SPMASK S1`, { ilc: 10 })('a1', 'a2')).toEqual([10, 9]);
  });

  test('SPLOOPW measures a string, and stops with no epilog', () => {
    const source = `
  [A1]  SPLOOPW 1
        LDB     .D1T1   *A4++,A0
        NOP     4
  [A1]  MV      .L1     A0,A1
        NOP     3
        SPKERNEL
||      ADD     .S1     1,A3,A3`;
    prepare(machine, source, { a1: 1, a4: DATA });
    machine.memory.write(DATA, new TextEncoder().encode('pipelined loop\0more'));
    machine.run();
    // The zero is tested in cycle 5 of its iteration, and the loop ends with cycle 9, which counts it.
    expect(machine.registers.get('a3')).toBe(15n);
  });

  test('a branch that lands leaves the loop', () => {
    const source = ` B out\n NOP 2\n${loop('SPLOOP 1')}out: NOP 9`;
    expect(run(source, { ilc: 10 })('a1', 'a2')).toEqual([2, 0]);
  });

  /** The outer loop changes its predicate late in each reload, as compiled code does. */
  const nested = (kernel: string, epilog: string) => `
  [A0]  SPLOOP  4
        ADD     .L1     1,A1,A1
        NOP     7
        NOP     7
        ${kernel}
||      ADD     .S1     1,A2,A2
outer:  ${epilog}
  [A0]  BNOP    .S2     outer,4
  [A0]  SUB     .D1     A0,1,A0
||      ADD     .L2     1,B1,B1`;

  test.each([1, 2, 3, 4, 7])('SPMASKR reloads an inner loop of %d iterations', (count) => {
    const read = run(nested('SPKERNEL 2,0', 'NOP 5\n SPMASKR\n NOP 3'), { a0: 2, ilc: count, rilc: count });
    expect(read('a1', 'a2', 'b1')).toEqual([3 * count, 3 * count, 3]);
  });

  test.each([1, 3, 7])('SPKERNELR reloads an inner loop of %d iterations as its epilog starts', (count) => {
    const read = run(nested('SPKERNELR', ''), { a0: 2, ilc: 5, rilc: count });
    expect(read('a1', 'a2', 'b1')).toEqual([5 + 2 * count, 5 + 2 * count, 3]);
  });

  test.each([
    [' SPLOOP 1\n NOP', 'no SPKERNEL within 48 cycles'],
    [' SPLOOP 1\n SPLOOP 1', 'the loop buffer is in use'],
  ])('a malformed loop traps', (source, message) => {
    expect(() => run(source, { ilc: 3 })).toThrow(message);
  });
});
