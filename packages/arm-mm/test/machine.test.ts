import { describe, expect, test } from 'vitest';
import { assemble, createMachine, StepLimitError } from '../src/index.ts';
import { SMALL } from './support/states.ts';

const ENGINES = [{ engine: 'reference' }, { engine: 'jit' }, { engine: 'jit', jitThreshold: 0 }];

const SUM_TO_N = `
sum:  mov x1, #0
loop: add x1, x1, x0
      subs x0, x0, #1
      b.ne loop
done: mov x0, x1
      ret`;

describe.each(ENGINES)('%j', (options) => {
  function load(source, more = {}) {
    const machine = createMachine({ ...SMALL, ...options, ...more });
    machine.load(assemble(source, { fileName: 'test.s' }));
    return machine;
  }

  describe('calls', () => {
    test('a function can be called again and again', () => {
      const machine = load(SUM_TO_N);
      expect([1, 10, 5000].map((n) => machine.call('sum', n))).toEqual([1n, 55n, 12502500n]);
    });

    test('arguments past the eighth go on the stack, and the stack pointer comes back', () => {
      const machine = load('f: ldp x8, x9, [sp]; madd x0, x8, x9, x7; ret');
      const stackPointer = machine.registers.get('sp');
      expect(machine.call('f', 0, 0, 0, 0, 0, 0, 0, 5, -6, 7n)).toBe(-37n);
      expect(machine.registers.get('sp')).toBe(stackPointer);
    });

    test('floats travel in vector registers', () => {
      const machine = load('f: scvtf d2, x0; fcvt d0, s0; fmadd d0, d0, d1, d2; ret');
      expect(machine.callAs('f64', 'f', { f32: 1.5 }, 100, { f64: -3 })).toBe(95.5);
    });

    test('a result is read as its C type', () => {
      const machine = load('f: mov w0, #-2; ret');
      expect([machine.callAs('i32', 'f'), machine.callAs('u32', 'f')]).toEqual([-2, 0xfffffffe]);
    });

    test('a bad argument or name is explained', () => {
      const machine = load(SUM_TO_N);
      expect(() => machine.call('sum', 0.5)).toThrow('argument 1 is 0.5: pass a float as { f32: x }');
      expect(() => machine.call('sum', new Int8Array(1))).toThrow('pass machine.alloc(array)');
      expect(() => machine.call('smu')).toThrow("no symbol 'smu'; did you mean 'sum'?");
    });

    test('an endless function stops at the step limit, and the machine stays usable', () => {
      const machine = load(`spin: sub sp, sp, #16; 1: b 1b\n${SUM_TO_N}`, { maxSteps: 50_000 });
      expect(() => machine.call('spin')).toThrow(StepLimitError);
      expect(machine.call('sum', 4)).toBe(10n);
    });

    test('deep recursion does not use up the host stack', () => {
      const machine = load(`
        depth: cbz x0, 1f
               str lr, [sp, #-16]!
               sub x0, x0, #1
               bl depth
               add x0, x0, #2
               ldr lr, [sp], #16
        1:     ret`);
      expect(machine.call('depth', 100_000)).toBe(200_000n);
    });

    test('calls that never return do not use it up either', () => {
      const machine = load('1: add x0, x0, #1; bl 1b');
      expect(machine.run({ maxSteps: 400_000 }).reason).toBe('step-limit');
      expect(machine.registers.get('x0')).toBe(200_000n);
    });
  });

  describe('running', () => {
    test('the step limit is exact', () => {
      const machine = load('1: add x0, x0, #1; add x1, x1, #1; b 1b');
      expect(machine.run({ maxSteps: 30_001 })).toEqual({ reason: 'step-limit', status: 0, steps: 30_001 });
      expect([machine.registers.get('x0'), machine.registers.get('x1')]).toEqual([10_001n, 10_000n]);
    });

    test('main gets its arguments, and its result is the status', () => {
      const machine = createMachine(options);
      machine.load(assemble('main: ldr x1, [x1, #8]; ldrb w1, [x1]; add w0, w0, w1; ret'), {
        args: ['a', '('],
      });
      expect(machine.run()).toMatchObject({ reason: 'end', status: 2 + '('.charCodeAt(0) });
    });

    test('a program writes and exits', () => {
      const machine = load(`
        mov x0, #1; adr x1, text; mov x2, #3; mov x8, #64; svc #0
        mov x0, #7; mov x8, #93; svc #0
        text: .ascii "hi\\n"`);
      expect(machine.run()).toEqual({ reason: 'exit', status: 7, steps: 8 });
      expect(machine.stdout).toBe('hi\n');
    });

    test('a breakpoint in a hot loop stops each time round, until it is removed', () => {
      const machine = load(SUM_TO_N);
      machine.call('sum', 2000);
      const remove = machine.addBreakpoint('loop');
      machine.prepareCall('sum', 2000);
      const counts = [0, 1, 2].map(
        () => machine.run().reason === 'breakpoint' && machine.registers.get('x0'),
      );
      expect(counts).toEqual([2000n, 1999n, 1998n]);
      remove();
      expect(machine.run().reason).toBe('end');
      expect(machine.registers.get('x0')).toBe(2001000n);
    });

    test('hooks see instructions and accesses in order', () => {
      const machine = load('mov x0, #5; str x0, [sp, #-16]');
      const slot = Number(machine.registers.get('sp')) - 16;
      const seen = [];
      machine.addHooks({
        before: ({ text }) => seen.push(text),
        memory: (access) => seen.push(access),
        after: () => seen.push(machine.registers.get('x0')),
      });
      machine.run();
      expect(seen).toEqual([
        'mov x0, #5',
        5n,
        'stur x0, [sp, #-16]',
        { address: slot, size: 8, access: 'write' },
        5n,
      ]);
    });

    test('a snapshot can be copied, and restored in another machine', () => {
      const machine = load('1: ldr x1, [x0]; add x1, x1, #3; str x1, [x0]; b 1b');
      const counter = machine.alloc(BigInt64Array.of(0n));
      machine.registers.set('x0', counter.address);
      machine.run({ maxSteps: 4000 });
      const snapshot = structuredClone(machine.snapshot());
      machine.run({ maxSteps: 4000 });
      expect(counter.read()[0]).toBe(6000n);
      machine.restore(snapshot);
      expect(counter.read()[0]).toBe(3000n);

      const other = createMachine({ ...SMALL, ...options });
      other.restore(snapshot);
      other.run({ maxSteps: 4 });
      expect(other.registers.get('x1')).toBe(3003n);
      expect(() => createMachine({ ...SMALL, vl: 256 }).restore(snapshot)).toThrow(
        'but this is arm-mm vl=256',
      );
    });

    test('code that is written over runs as its new self, even in a running caller', () => {
      const machine = load(`
        f:     mov x5, lr
               mov x1, #0
        1:     bl step
        tally: add x1, x1, #1
               subs x0, x0, #1
               b.ne 1b
               mov x0, x1
               ret x5
        step:  cmp x0, #400
               b.ne 2f
               ldr w3, new
               adr x4, tally
               str w3, [x4]
        2:     ret
        new:   add x1, x1, #1000`);
      machine.memory.protect(machine.addressOf('f'), 4096, { read: true, write: true, execute: true });
      expect(machine.call('f', 3000)).toBe(2600n + 400n * 1000n);
    });
  });

  describe('traps', () => {
    test('the first byte past a buffer faults, at its instruction, with nothing changed', () => {
      const machine = load('fill: str w1, [x0], #4\n b fill');
      const buffer = machine.alloc(new Int32Array(3001), { name: 'output' });
      expect(() => machine.call('fill', buffer, 9)).toThrow(
        /^memory fault at 0x10000 <fill> \(test.s:1\) 'str w1, \[x0\], #4': 4-byte write at 0x\w+ runs past the end of output/,
      );
      expect(machine.registers.get('x0')).toBe(BigInt(buffer.address + 4 * 3001));
      expect(buffer.read()).toEqual(new Int32Array(3001).fill(9));
    });

    test.each([
      ['ldr x0, [x1]', '8-byte read at 0x0: the address is not mapped'],
      ['mov x1, #0x100000000; add x1, sp, x1; ldr x0, [x1]', 'is not mapped'],
      ['mov x1, #-4; ldr x0, [x1]', 'is not mapped'],
      ['adr x1, .; str x0, [x1]', 'is not writable'],
      ['mov x1, sp; br x1', 'is not executable'],
      ['adr x1, . + 9; br x1; nop; nop', 'not a multiple of 4'],
      ['adr x1, .; movk x1, #1, lsl #32; br x1', 'instruction fetch at 0x100010000'],
      ['.inst 0x6e82ac20', 'the word 0x6e82ac20 is unallocated'],
      ['.inst 0xa9400020', 'loading one register twice is unpredictable'],
      ['smstart; sdot v0.4s, v1.16b, v2.16b', 'not allowed in streaming mode'],
      ['zero {za}', 'it needs ZA'],
    ])('%s', (source, message) => {
      expect(() => load(source).run()).toThrow(message);
    });

    test.each([
      ['i8mm', 'usmmla v0.4s, v1.16b, v2.16b', 'i8mm'],
      ['dotprod', 'sdot v0.4s, v1.16b, v2.16b', 'dotprod'],
      ['fp16', 'fmlal v0.2s, v1.2h, v2.2h', 'fp16fml'],
      ['sme', 'smstart', 'sme'],
      ['sme2', 'smstart; ptrue pn8.b', 'sme2'],
      ['sve', 'smstart; ptrue p0.b; smstop; cntb x0', 'sve'],
    ])('without %s, %s names the missing feature', (feature, source, named) => {
      expect(load(source).run().reason).toBe('end');
      const mnemonic = source.split('; ').at(-1).split(' ')[0];
      expect(() => load(source, { without: [feature] }).run()).toThrow(
        new RegExp(`^illegal instruction .*'${mnemonic}.*needs the feature '${named}'`),
      );
    });
  });
});

test.each([
  [{ vl: 100 }, "vl must be one of 128, 256, 512, 1024, 2048, not '100'"],
  [{ svll: 128 }, "unknown option 'svll'; did you mean 'svl'?"],
  [{ without: ['i8m'] }, "did you mean 'i8mm'?"],
  [{ engine: 'fast' }, 'engine must be one of jit, reference'],
])('createMachine(%j) is refused', (options, message) => {
  expect(() => createMachine(options)).toThrow(message);
});

test('registers take integers and lanes, and refuse what does not fit', () => {
  const { registers } = createMachine();
  registers.set('X3', -1);
  registers.set('v1', Int16Array.of(1, -2));
  expect(registers.get('w3')).toBe(0xffffffffn);
  expect(registers.lanes('v1', Int32Array)).toEqual(Int32Array.of(-131071, 0, 0, 0));
  expect(() => registers.set('w3', 2 ** 32)).toThrow('0x100000000 does not fit in the 32 bits of w3');
  expect(() => registers.get('x31')).toThrow("there is no register 'x31'");
});
