import { expect, test } from 'vitest';
import { compile } from '../../src/index.ts';

const source = `#include <stdio.h>
#include <stdlib.h>
int table[3] = {5, 6, 7};
static int base;
__attribute__((constructor)) static void prepare(void) { base = unit_note(100); }
void scale(float *x, int n, float k) { for (int i = 0; i < n; i++) x[i] *= k; }
void fill(short *x, int from, int to) { for (int i = from; i < to; i++) x[i] = i; }
long long widen(int a, long long b) { return a * b + base; }
unsigned all_ones(void) { return -1; }
float fused(float a, float b, float c) { return a * b + c; }
int high_char(void) { char c = 200; return c; }
int either(int which) {
  if (which) return unit_note(1);
  else return unit_note(2);
}
void through_target(void) {
  unit_inline(3);
  unit_library(4);
}
static int square(int x) { return x * x; }
int called_back(int x) { return unit_apply(square, x) + 1; }
int grows(void) { char *p = malloc(50 << 20); p[49 << 20] = 77; return unit_byte(p + (49 << 20)); }
int main(int argc, char **argv) {
  int n;
  if (scanf("%d", &n) != 1) n = -1;
  printf("%d %s %d %s %d", argc, argv[argc - 1], n, getenv("MODE"), !fopen("data.txt", "r"));
  fputs("note", stderr);
  return 256 + UNIT_VERSION;
}`;

const target = {
  char: 'unsigned',
  defines: { UNIT_VERSION: '3' },
  headers: {
    'unit.h': `int unit_note(int), unit_apply(int (*)(int), int), unit_byte(char *);
      void unit_library(int);
      static inline void unit_inline(int x) { unit_note(x); }`,
  },
  forceInclude: ['unit.h'],
  sources: [{ name: 'unit.c', text: 'void unit_library(int x) { unit_note(x); }' }],
  imports: ['unit_note', 'unit_apply', 'unit_byte'],
};
const program = await compile(target, source);

function createMachine(options = {}, notes = []) {
  return program.createMachine({
    ...options,
    imports: (machine) => ({
      unit_note(value) {
        const site = machine.callSite();
        notes.push(`${value} ${site.file}:${site.line} ${site.function}`);
        return value;
      },
      unit_apply: (pointer, x) => machine.callAs('i32', pointer, x),
      unit_byte: (address) => machine.memory.bytes[address],
    }),
  });
}

test('calls functions with typed arrays, floats and 64-bit integers', () => {
  const machine = createMachine();
  const samples = machine.alloc(Float32Array.of(1, -2, 3, 4, 5));
  machine.call('scale', samples, 5, 0.5);
  machine.call('scale', samples, 2, { f32: 3 });
  expect(samples.read()).toEqual(Float32Array.of(1.5, -3, 1.5, 2, 2.5));
  expect(machine.call('widen', -3, 2n ** 40n)).toBe(-3n * 2n ** 40n + 100n);
  expect([machine.call('all_ones'), machine.callAs('u32', 'all_ones')]).toEqual([-1n, 2 ** 32 - 1]);
  expect(machine.memory.view.getInt32(machine.addressOf('table') + 8, true)).toBe(7);
});

test("char has the target's sign, and products are rounded before they are added", () => {
  const machine = createMachine();
  expect(machine.call('high_char')).toBe(200n);
  // Fused, this would be 2^-24.
  expect(machine.callAs('f32', 'fused', 1 + 2 ** -12, 1 + 2 ** -12, -(1 + 2 ** -11))).toBe(0);
});

test("an import knows the user's line, through the target's own C too", () => {
  const notes = [];
  const machine = createMachine({}, notes);
  machine.call('either', 1);
  machine.call('either', 0);
  machine.call('through_target');
  expect(notes).toEqual([
    '100 source.c:5 prepare',
    '1 source.c:13 either',
    '2 source.c:14 either',
    '3 source.c:17 through_target',
    '4 source.c:18 through_target',
  ]);
});

test('an import can call back into C, and sees memory that has grown', () => {
  const machine = createMachine();
  const kept = machine.alloc(Uint8Array.of(9));
  expect(machine.call('called_back', 7)).toBe(50n);
  expect(machine.call('grows')).toBe(77n);
  expect(kept.read()).toEqual(Uint8Array.of(9));
});

test('a write beside a buffer is reported', () => {
  const machine = createMachine();
  const out = machine.alloc(new Int16Array(4), { name: 'out' });
  expect(() => machine.call('fill', out, 0, 5)).toThrow('wrote past the end of out, at byte 8 of 8');
  expect(() => machine.call('fill', out, -1, 4)).toThrow('wrote before the start of out, at byte -2');
  machine.call('fill', machine.alloc(new Int16Array(4), { padding: 2 }), 0, 5);
  out.free();
  expect(() => out.read()).toThrow('it was freed');
});

test('runs main with arguments, input and an environment', () => {
  const machine = createMachine({ env: { MODE: 'fast' } });
  expect(machine.run({ args: ['app', 'é'] }).status).toBe(3);
  expect([machine.stdout, machine.stderr]).toEqual(['2 é -1 fast 1', 'note']);
  expect(() => machine.run()).toThrow('has run already');

  const input = [...Buffer.from('42\n')];
  let output = '';
  const host = {
    stdin: (buffer) => Number(input.length > 0 && !!buffer.fill(input.shift(), 0, 1)),
    stdout: (bytes) => (output += Buffer.from(bytes)),
  };
  createMachine({ host, env: { MODE: '' } }).run();
  expect(output).toBe('1 program 42  1');
});

test.each([
  [(machine) => machine.call('scael'), "did you mean 'scale'?"],
  [(machine) => machine.call('square', 1), 'static and inline ones cannot be called'],
  [(machine) => machine.call('toString'), 'no function'],
  [(machine) => machine.call(999), 'not a pointer to a function'],
  [(machine) => machine.call('either'), "'either' takes 1 argument, not 0"],
  [(machine) => machine.call('either', 0.5), 'must be a 32-bit integer'],
  [(machine) => machine.call('either', 2 ** 32), 'must be a 32-bit integer'],
  [(machine) => machine.call('fill', new Int16Array(1), 0, 1), 'must be machine.alloc(array)'],
  [(machine) => machine.call('fused', 1, 2, 3), "use callAs('f32', ...)"],
  [(machine) => machine.addressOf('tabel'), "did you mean 'table'?"],
  [(machine) => machine.alloc([1]), 'takes a typed array'],
  [() => createMachine({ memory: 16 << 20 }).alloc(new Uint8Array(8 << 20)), 'no room for 8 MiB'],
  [() => createMachine({ maxStep: 1 }), "did you mean 'maxSteps'?"],
  [() => program.createMachine(), "gives no function 'unit_"],
])('explains misuse %#', (action, message) => {
  expect(() => action(createMachine())).toThrow(message);
});
