import { constants } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { assemble, createMachine, Trap } from '../src/index.ts';
import { DEPTH } from './support/states.ts';
import { COMPILERS, readBytes, runTool, scratchFolder, tryTool } from './support/tools.ts';

const folder = scratchFolder();

function compile(compiler, name, ...flags) {
  const [command, ...own] = COMPILERS[compiler];
  const output = join(folder, `${compiler}-${name}${flags.join('')}`);
  const source = fileURLToPath(new URL(`programs/${name}.c`, import.meta.url));
  runTool(command, [...own, '-w', '-O2', '-march=armv8.6-a+fp16', source, ...flags, '-o', output]);
  return output;
}

function onQemu(executable, args, input) {
  const { stdout, status, signal } = tryTool('qemu-aarch64', ['-cpu', 'max', executable, ...args], input);
  return { stdout: stdout.toString(), status: status ?? 128 + constants.signals[signal] };
}

const TRAP_SIGNALS = { 'illegal-instruction': 'SIGILL', memory: 'SIGSEGV', breakpoint: 'SIGTRAP' };

function here(executable, args, input, options = {}) {
  let unread = Buffer.from(input);
  let stdout = '';
  const host = {
    stdin(buffer) {
      const count = unread.copy(buffer);
      unread = unread.subarray(count);
      return count;
    },
    stdout: (bytes) => {
      stdout += Buffer.from(bytes).toString();
    },
  };
  const machine = createMachine({ ...options, host });
  machine.load(readBytes(executable), { args: [executable, ...args] });
  try {
    const { status } = machine.run();
    return { stdout, status };
  } catch (error) {
    if (!(error instanceof Trap)) throw error;
    return { stdout, status: 128 + constants.signals[TRAP_SIGNALS[error.kind]] };
  }
}

describe.each(Object.keys(COMPILERS))('built with %s', (compiler) => {
  test.each(['libc', 'libm', 'neon'])("%s.c gives QEMU's output and status on both engines", (name) => {
    const executable = compile(compiler, name, '-static', '-ftree-vectorize', `-DDEPTH=${DEPTH}`, '-lm');
    const [args, input] = [['one', 'two words'], 'pi 3.14159\ntiny -1e-310\n'];
    const expected = onQemu(executable, args, input);
    expect(expected.stdout.split('\n').length).toBeGreaterThan(5);
    expect(here(executable, args, input)).toEqual(expected);
    expect(here(executable, args, input, { engine: 'reference' })).toEqual(expected);
  });

  test('programs that fault end as they do on QEMU', () => {
    const executable = compile(compiler, 'faults', '-static');
    for (const ending of ['return', 'abort', 'null', 'constant', 'overflow', 'trap', 'illegal']) {
      expect(here(executable, [ending], '')).toEqual(onQemu(executable, [ending], ''));
    }
  });

  test.each(['-c', '-S'])('the functions of kernels.c, built with %s, can be called', (flag) => {
    const built = readBytes(compile(compiler, 'kernels', flag, '-fPIC'));
    const machine = createMachine();
    machine.load(flag === '-c' ? built : assemble(built, { externals: () => 0x1000 }));
    const a = machine.alloc(new Uint8Array(48).fill(200));
    const b = machine.alloc(new Int8Array(48).fill(-3));
    expect(machine.callAs('i32', 'dot', a, b, 48)).toBe(48 * 200 * -3 + 1 - 20 + 300 - 4000);
    expect(machine.callAs('f32', 'scaled_calls', { f32: 2.5 })).toBe(2.5);
    expect(() => machine.call('needs_more')).toThrow(
      flag === '-c' ? "called 'elsewhere'" : 'fetch at 0x1000',
    );
  });
});

test("an executable's C library is ready when one of its functions is called", () => {
  const machine = createMachine();
  machine.load(readBytes(compile('gcc', 'libc', '-static', '-DDEPTH=1')));
  const text = machine.alloc(new Uint8Array(32));
  const format = machine.alloc(new TextEncoder().encode('%d %.2f\0'), { padding: 64 });
  const length = machine.callAs('i32', 'sprintf', text, format, -12, { f64: 0.5 });
  expect(Buffer.from(text.read()).toString('latin1', 0, length)).toBe('-12 0.50');
});
