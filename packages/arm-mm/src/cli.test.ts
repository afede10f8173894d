import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { runTargetCommand } from '@lanewise/toolkit/cli';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { main } from './cli.ts';
import { assemble, createMachine, target } from './index.ts';

const printed = vi.hoisted(() => ({ 1: '', 2: '' }));

vi.mock('node:fs', async (original) => ({
  ...(await original()),
  writeSync(descriptor, bytes) {
    printed[descriptor] += Buffer.from(bytes);
    return bytes.length;
  },
}));

const folder = mkdtempSync(join(tmpdir(), 'lanewise cli '));
afterAll(() => rmSync(folder, { recursive: true }));

const at = (name) => join(folder, name);

function file(name, contents) {
  mkdirSync(dirname(at(name)), { recursive: true });
  writeFileSync(at(name), contents);
  return at(name);
}

async function capture(command) {
  Object.assign(printed, { 1: '', 2: '' });
  return { status: await command(), out: printed[1], err: printed[2] };
}

const cli = (...argv) => capture(() => main(argv));
const run = (source, ...flags) => cli('run', file('test.s', source), ...flags);

const PRINT = 'mov x0, #1; adr x1, text; mov x2, #3; mov x8, #64; svc #0';
const TEXT = 'text: .ascii "hi\\n"';

/** Running totals of x1 signed bytes at x0, to x2. The last also goes to `total`. */
const SUM = `
sum:  mov w3, #0
1:    ldrsb w4, [x0], #1
      add w3, w3, w4
      str w3, [x2], #4
      subs x1, x1, #1
      b.ne 1b
      adrp x5, total
      str w3, [x5, :lo12:total]
      ret
      .data
total: .word 7
table: .byte 1, 2, 3, 4`;

describe('run', () => {
  test('leaves standard output to the guest, and exits with its status', async () => {
    const source = `${PRINT}; mov x0, #7; mov x8, #93; svc #0; ${TEXT}`;
    expect(await run(source)).toEqual({ status: 7, out: 'hi\n', err: '' });
    const { out, err } = await run(source, '--trace', '--stats');
    expect(out).toBe('hi\n');
    expect(err).toMatch(/0x1001c +svc #0\ninstructions +8\n/);
  });

  test('shows the changed registers of a guest that prints nothing', async () => {
    const source = 'mov x0, #5; str x0, [sp, #-16]; ldr d1, [sp, #-16]';
    expect(await run(source)).toEqual({ status: 0, out: '', err: 'x0 = 0x5\nv1 = i32 [5, 0, 0, 0]\n' });
    expect((await run(source, '--lanes', 'u64')).err).toContain('v1 = u64 [5, 0]');
    expect((await run(source, '--quiet')).err).toBe('');
  });

  test.each([
    ['.inst 0xffffffff', [], 132, 'illegal instruction at 0x10000'],
    ['.inst 0x1ac24020', ['--without', 'crc', '--without', 'lse'], 132, "needs the feature 'crc'"],
    ['brk #1', [], 133, 'breakpoint trap'],
    ['f: ldr x0, [x1]', [], 139, "test.s:1) 'ldr x0, [x1]': 8-byte read at 0x0"],
    ['spin: b spin', ['--max-steps', '1e6'], 124, 'test.s:1), after 1000000 instructions'],
    ['\n  mvo x0, #1', [], 2, "test.s:2:3: unknown instruction 'mvo'; did you mean 'mov'?"],
    ['// nothing', [], 2, 'there are no instructions to run'],
    ['nop', ['--vl', '100'], 2, '--vl must be one of 128'],
    ['nop', ['--memory', '1K'], 2, '--memory must be from 16 MiB'],
    ['nop', ['--frob'], 2, "unknown option '--frob'"],
    [SUM, ['--call', 'sun'], 2, "did you mean 'sum'?"],
    [SUM, ['--set', 'x0=tabel'], 2, "--set x0=tabel: there is no symbol 'tabel'; did you mean 'table'?"],
    [SUM, ['--set', 'w0=0x100000000'], 2, 'does not fit in the 32 bits of w0'],
    [SUM, ['--set', 'v0:i8=1,200'], 2, "'200' is outside the range of i8"],
    [SUM, ['--set', 'x0:i8:3=1,2'], 2, 'there are 2 values for 3 lanes'],
    [SUM, ['--set', 'total:i32=1,2'], 2, "8 bytes do not fit in the 4 that 'total' has room for"],
    [SUM, ['--dump', 'v0:i33'], 2, "'i33' is not a type"],
    [SUM, ['--dump', '0x11000'], 2, 'say how much to dump'],
    [SUM, ['--dump', `v0=${at('none/out.bin')}`], 2, 'no such file or folder'],
    [SUM, ['--dump', `v0=${at('test.s')}`], 2, 'would overwrite an input'],
    ['nop', ['--dump', 'x2:i32:4'], 2, 'x2 does not point at memory'],
  ])('%j %j fails with %i', async (source, flags, status, message) => {
    const result = await run(source, ...flags);
    expect(result.err).toContain(message);
    expect(result).toMatchObject({ status, out: '' });
  });

  test('names what is wrong with a file', async () => {
    truncateSync(file('huge.s', ''), 65 * 2 ** 20);
    for (const [path, message] of [
      [at('none.s'), 'none.s: no such file or folder'],
      [folder, 'this is a folder'],
      [file('gemm.c', 'int main() {}'), 'this is C or C++ source; compile it first'],
      [at('huge.s'), 'larger than the limit of 64 MiB'],
    ]) {
      expect(await cli('run', path)).toMatchObject({ status: 2, err: expect.stringContaining(message) });
    }
  });

  test('links several sources, with -I and -D, and passes arguments', async () => {
    file('include/k.h', '#define K 30');
    const first = file('main.S', '#include "k.h"\n.global main\nmain: add x0, x0, #K + N\nb more');
    const second = file('more.s', '.global more\nmore: add x0, x0, #N\nret');
    const { status } = await cli('run', first, second, '-I', at('include'), '-DN=100', '--', '--vl', 'x');
    expect(status).toBe(3 + 30 + 100 + 100);
  });

  test('takes target and machine options', async () => {
    expect((await run('rdvl x0, #1', '--vl', '512', '--engine', 'reference')).err).toBe('x0 = 0x40\n');
    expect((await run('mov x0, sp; lsr x0, x0, #20', '--memory', '32M')).err).toBe('x0 = 0x1f\n');
  });

  test.each([
    ['x0=-2', 'x0', 'x0 = 0xfffffffffffffffe'],
    ['x0=table+2', 'x0', 'x0 = 0x11006'],
    ['v0=1,-2', 'v0', 'v0 = i32 [1, -2, 0, 0]'],
    ['v0:i16:8=-1', 'v0:u64', 'v0 = u64 [18446744073709551615, 18446744073709551615]'],
    ['s0=2', 'v0:u32:1', 'v0 = u32 [1073741824]'],
    ['s0=0x3f800000', 's0', 's0 = f32 [1]'],
    ['table+1:i8=-1', 'table', 'table = bytes 01 ff 03 04'],
    ['0x50000:f16=0.5', '0x50000:u16:1', '0x50000 = u16 [14336]'],
    ['x0=table', 'x0:u8:3', 'x0 = u8 [1, 2, 3]'],
  ])('--set %s --dump %s', async (set, dump, shown) => {
    expect((await run(`ret\n${SUM}`, '--set', set, '--dump', dump)).err).toBe(`${shown}\n`);
  });

  test('gives pointer registers buffers, and dumps from where they started', async () => {
    const input = `x0:i8=${file('a.csv', '1,2,3\n4,-5,6\n')}`;
    const flags = ['--call', 'sum', '--load', input, '--set', 'x1=6', '--set', 'x2:i32:2x3=0'];
    const dumps = ['x2', 'total:i32', `x2=${at('c.csv')}`, `x2=${at('c.npy')}`].flatMap((it) => [
      '--dump',
      it,
    ]);
    const { err } = await run(`brk #0\n${SUM}`, ...flags, ...dumps);
    expect(err).toBe('x2 = i32 x 2x3\n   1  3  6\n  10  5 11\ntotal = i32 [11]\n');
    expect(readFileSync(at('c.csv'), 'utf8')).toBe('1,3,6\n10,5,11\n');
    expect((await run('nop', '--load', `x0=${at('c.npy')}`, '--dump', 'x0')).err).toContain(
      'i32 x 2x3\n   1  3  6',
    );
  });

  test('keeps the last results when a run overruns its buffer', async () => {
    const output = file('kept/c.bin', 'old');
    const flags = ['--set', 'x0:i8:4=1', '--set', 'x1=4', '--set', 'x2:i32:3=0', '--dump', `x2=${output}`];
    const { status, err } = await run(SUM, ...flags);
    expect(err).toContain('runs past the end of the buffer of x2');
    expect([status, readFileSync(output, 'utf8'), readdirSync(at('kept'))]).toEqual([139, 'old', ['c.bin']]);
  });

  test('passes arguments to a called function', async () => {
    const { err } = await run(
      'f: sub x0, x0, x1; ret',
      '--call',
      'f',
      '--dump',
      'x0',
      '--dump',
      'd0',
      '--',
      '5',
      'f64:0.25',
      '-3',
    );
    expect(err).toBe('x0 = 0x8\nd0 = f64 [0.25]\n');
  });

  test('reports as JSON, after a trap too', async () => {
    const { out } = await run('f: mov x0, #8; ldr x1, [x0]', '--json', '-o', '-', '--dump', 'w0:i32');
    expect(JSON.parse(out)).toMatchObject({
      format: 1,
      reason: 'trap',
      status: 139,
      trap: { kind: 'memory', address: 0x10004, symbol: 'f+0x4' },
      registers: { x0: '0x8' },
      dumps: [{ where: 'w0:i32', bytes: '08000000', lanes: ['8'] }],
      statistics: { instructions: 1 },
    });
    const printing = await run(`${PRINT}; ret; ${TEXT}`, '--json');
    expect([printing.out, JSON.parse(printing.err).reason]).toEqual(['hi\n', 'end']);
  });
});

test('a trace gives each instruction with its symbol and changes, the one that traps too', () => {
  const machine = createMachine();
  machine.load(assemble('f: mov x1, #2\nsubs x1, x1, #2\nldr x0, [x1]'));
  const entries = [];
  const stop = machine.trace((entry) => entries.push(entry));
  expect(() => machine.run()).toThrow('memory fault');
  stop();
  expect(entries.map(({ line }) => line.replace(/ +/g, ' '))).toEqual([
    '0x10000 <f> mov x1, #2 x1 = 0x2',
    '0x10004 <f+0x4> subs x1, x1, #2 nzcv = 0x60000000; x1 = 0x0',
    '0x10008 <f+0x8> ldr x0, [x1]',
  ]);
  expect(entries[1].source.line).toBe(2);
});

describe('asm', () => {
  const source =
    'adrp x1, v; ldr w0, [x1, :lo12:v]; str w0, [x1, #4]; ret\n.data\nv: .word 42\n.bss\n.zero 8';

  test('writes bytes, or one word a line', async () => {
    await cli('asm', file('two.s', 'nop; ret'), '-o', at('two.bin'));
    expect(readFileSync(at('two.bin'), 'hex')).toBe('1f2003d5c0035fd6');
    expect((await cli('asm', at('two.s'))).out).toBe('d503201f\nd65f03c0\n');
  });

  test.each(['image.bin', 'image.hex', 'image'])('keeps data, so that %s runs', async (name) => {
    await cli('asm', file('data.s', source), '-o', at(name));
    const { err } = await cli('run', at(name), '--dump', 'w0:i32', '--dump', '0x12000:u64:1');
    expect(err).toBe('w0 = i32 [42]\n0x12000 = u64 [0]\n');
  });

  test('writes nothing for a bad source', async () => {
    expect((await cli('asm', file('bad.s', 'nop; oops'), '-o', at('bad.bin'))).status).toBe(2);
    expect(existsSync(at('bad.bin'))).toBe(false);
  });
});

describe('disasm', () => {
  test('lists addresses, words, labels and targets', async () => {
    const { out } = await cli('disasm', file('loop.s', 'top: nop; b top'));
    expect(out).toMatch(
      /^top:\n +10000: {2}d503201f {2}nop\n +10004: {2}17ffffff {2}b #-4 +\/\/ 0x10000 <top>\n$/,
    );
  });

  test('reads bytes in address order, or words', async () => {
    const { out } = await cli(
      'disasm',
      '--plain',
      '--hex',
      '1f2003d5',
      '0xd65f03c0',
      '0x1f,0x20,0x03,0xd5',
      'ff',
    );
    expect(out).toBe('\tnop\n\tret\n\tnop\n\t.byte 0xff\n');
  });

  test('--plain assembles to the same bytes, whatever they are', async () => {
    const words = Uint32Array.from({ length: 5000 }, (_, n) => Math.imul(n + 1, 0x9e3779b1));
    const { out } = await cli('disasm', '--plain', file('any.bin', words));
    expect(new Uint32Array(assemble(out).code.slice().buffer)).toEqual(words);
  });
});

describe('explain', () => {
  test('draws one diagram for a family', async () => {
    expect((await cli('explain', 'CBZ')).out.split('\n')).toEqual([
      'Branch if a register is zero',
      '',
      '    31   30:24     23:5           4:0',
      '  | *  | 0110100 | offset[20:2] | t   |',
      '  cbz <Wt>, <label>   * = 0',
      '  cbz <Xt>, <label>   * = 1',
      '',
    ]);
  });

  test('names features, suggests, and lists', async () => {
    expect((await cli('explain', 'crc32b')).out).toContain('(needs crc)');
    expect(await cli('explain', 'cbzn')).toMatchObject({
      status: 2,
      err: expect.stringContaining("did you mean 'cbnz'"),
    });
    expect((await cli('explain')).out).toMatch(/^ret +Return from subroutine$/m);
  });
});

describe("a target's own commands", () => {
  const pair = { type: 'i16', count: 2 };
  const _swap = { parameters: [pair], result: pair, evaluate: ([a]) => (a >> 16n) | (a << 16n) };
  const commands = {
    asm: undefined,
    check: (command, context) => command.action(() => context.finish(context.config().vl / 128)),
    explain: (command) => command.action(() => null.boom),
  };
  const options = { version: '1.0.0', intrinsics: async () => ({ _swap }), commands };
  const custom = (...argv) => capture(() => runTargetCommand(target, argv, options));

  test('call is there only with intrinsics', async () => {
    expect((await cli('call', '_swap')).err).toContain("unknown command 'call'");
    expect((await custom('call', '_swap', '-1,2')).out).toBe('0xffff0002  i16 [2, -1]\n');
    expect((await custom('call', '_swap', '0x10002')).out).toBe('0x00020001  i16 [1, 2]\n');
    expect((await custom('call', '_swp', '1')).err).toContain("did you mean '_swap'");
    expect((await custom('call', '_swap', '0x100000000')).err).toContain('does not fit in 32 bits');
  });

  test('commands can be added and removed', async () => {
    expect((await custom('check', '--vl', '512')).status).toBe(4);
    expect((await custom('asm')).err).toContain("unknown command 'asm'");
  });

  test('an internal error is one line', async () => {
    const { status, err } = await custom('explain');
    expect(err).toMatch(/^internal error in lanewise-arm-mm: TypeError: .*\n$/);
    expect(status).toBe(70);
  });
});

describe.concurrent('as a process', () => {
  /** Resolves once the guest, which comes on standard input, has printed. */
  async function start(source) {
    const script = `import { main } from '${new URL('cli.ts', import.meta.url)}';
      process.exitCode = await main(['run', '-']);`;
    const flags = ['--conditions=@lanewise/source', '--import=tsx', '--input-type=module'];
    const child = spawn(process.execPath, [...flags, '-e', script], {
      timeout: 60_000,
      killSignal: 'SIGKILL',
    });
    let err = '';
    child.stderr.on('data', (chunk) => {
      err += chunk;
    });
    const ended = once(child, 'close').then(([status]) => ({ status, err }));
    child.stdin.end(source);
    await Promise.race([once(child.stdout, 'data'), ended]);
    return { child, ended };
  }

  test('Ctrl-C says where the guest was', async ({ expect }) => {
    const { child, ended } = await start(`${PRINT}\nspin: b spin\n${TEXT}`);
    child.kill('SIGINT');
    const { status, err } = await ended;
    expect(err).toMatch(/^interrupted at 0x10014 <spin> \(<stdin>:2\), after \d+ instructions\n$/);
    expect(status).toBe(130);
  });

  test('a closed pipe is quiet', async ({ expect }) => {
    const { child, ended } = await start(`again: ${PRINT}; b again; ${TEXT}`);
    child.stdout.destroy();
    expect(await ended).toEqual({ status: 141, err: '' });
  });
});
