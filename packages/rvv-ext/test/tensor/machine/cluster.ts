import { expect, test } from 'vitest';
import { configure, connectHarts, constantWord, messageWord } from '../../../src/extensions/xtensor/index.ts';
import { DATA, loaded, newMachine, set } from './support.ts';

const machines = ['jit', 'reference', 'jit'].map(newMachine);
const shared = [{ address: DATA, size: 256 }];
const send = (id, waiters) => set('msgsend', messageWord(id, waiters));
const wait = (id, sends) => set('msgwait', messageWord(id, sends));
const cluster = (...programs) =>
  connectHarts(
    programs.map((lines, i) => loaded(machines[i], ...lines)),
    { shared },
  );

test('a hart waits for the tensors that two others store', () => {
  const row = (register, address) => configure(register, { type: 'int8', shape: [1, 1, 1, 4], address });
  const producer = (value, offset) => [
    row('ta8', 0),
    row('ga0', DATA + offset),
    set('cfgcr ca1,', constantWord('int8', value)),
    'cp ta8, ca1',
    'ls.st ga0, ta8',
    send(5, 1),
  ];
  const consumer = [
    ...[row('ta8', 0), row('ta9', 16), row('ga0', DATA), row('ga1', DATA + 4)],
    wait(5, 2),
    ...['ls.ld ta8, ga0', 'ls.ld ta9, ga1', 'mul ta8, ta8, ta9, ca0, 0', 'ls.st ga0, ta8'],
  ];
  const results = cluster(consumer, producer(6, 0), producer(7, 4)).run();
  expect(results.map(({ reason }) => reason)).toEqual(['end', 'end', 'end']);
  for (const { memory } of machines) expect([...memory.read(DATA, 5)]).toEqual([42, 42, 42, 42, 7]);
});

test('no hart laps the others at a barrier that is used again and again', () => {
  // After its nth barrier, a hart must find that all three have arrived n times.
  const program = [
    `li s0, ${DATA}`,
    'again: addi s1, s1, 3',
    'li t1, 1; amoadd.w zero, t1, (s0)',
    send(1, 3),
    wait(1, 3),
    'lw t1, (s0); slt t1, t1, s1; add a0, a0, t1',
    'li t1, 900; bne s1, t1, again',
  ];
  cluster(program, program, program).run();
  expect(machines.map(({ registers }) => [registers.get('s1'), registers.get('a0')])).toEqual(
    Array(3).fill([900n, 0n]),
  );
});

test('a hart that spins on shared memory lets the others run', () => {
  const results = cluster(
    [`li s0, ${DATA}`, 'spin: lw a0, (s0); beqz a0, spin'],
    [`li s0, ${DATA}; sw s0, (s0)`],
  ).run();
  expect(results.map(({ reason }) => reason)).toEqual(['end', 'end']);
});

test('a deadlock names what each hart waits for', () => {
  const run = () => cluster([send(1, 1), 'stuck:', wait(1, 2)], ['nop'], ['here:', wait(9, 1)]).run();
  expect(run).toThrow(
    /^deadlock: hart 0 waits at stuck\S+ for message 1, which has 1 of 2 sends; hart 2 waits at here\S+ for message 9/,
  );
});

test('a run stops at a breakpoint or the step limit, and resumes with its messages', () => {
  const harts = cluster(
    [send(1, 1), 'stop: nop'],
    ['li a0, 50', 'delay: addi a0, a0, -1; bnez a0, delay', wait(1, 1)],
  );
  machines[0].addBreakpoint('stop');
  const reasons = (options?) => harts.run(options).map(({ reason }) => reason);
  expect(reasons()).toEqual(['breakpoint', 'paused']);
  expect(reasons({ maxSteps: 20 })).toEqual(['end', 'step-limit']);
  expect(reasons()).toEqual(['end', 'end']);
});

test('a cluster that cannot work is refused', () => {
  const [first, second] = machines.map((machine) => loaded(machine, 'nop'));
  second.memory.unmap(DATA, 4096);
  expect(() => connectHarts([first, first])).toThrow('all different');
  expect(() => connectHarts([first, second], { shared })).toThrow(
    'hart 1 has not mapped the 256 shared bytes at 0x200000',
  );
});
