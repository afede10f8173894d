import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test, vi } from 'vitest';
import { main as arm } from '../../packages/arm-mm/src/cli.ts';
import { main as riscv } from '../../packages/rvv-ext/src/cli.ts';
import { runTool } from '../support/tools.ts';
import { commandLine } from './command.ts';

vi.mock('node:fs', async (original) => (await import('./streams.ts')).withStreams(await original()));

const { at, file, serve } = commandLine();

/** Each step is a command, and what gdb must print for it. Gives how the run ended. */
async function debug(main, path, flags, steps) {
  const { port, ended } = await serve(main, path, flags);
  const commands = steps.flatMap(([command]) => ['echo @@\\n', command]);
  const args = [`target remote 127.0.0.1:${port}`, ...commands].flatMap((command) => ['-ex', command]);
  // One stream keeps errors beside the commands that caused them.
  const shell = ['-c', 'exec gdb-multiarch -nx -batch "$@" 2>&1', 'gdb', ...args];
  const { stdout } = await promisify(execFile)('sh', shell, { timeout: 120_000 });
  const [greeting, ...answers] = stdout.split('@@\n');
  expect(greeting).not.toMatch(/rejected|error|unknown/i);
  for (const [i, [command, expected = '']] of steps.entries()) expect(answers[i], command).toMatch(expected);
  return ended;
}

const counting = (count, first = 0) => `{${Array.from({ length: count }, (_, i) => first + i).join(', ')}}`;

const SVE = `fill: index z0.s, #0, #1
  whilelt p1.s, xzr, x1
  setffr
  st1w {z0.s}, p1, [x0]
  fmov d2, #1.5
  ldr w0, [x0, #4]
  ret`;

test('gdb goes through Arm assembly with the longest SVE vectors', async () => {
  const vl = 2048;
  const ending = await debug(
    arm,
    file('sve.s', SVE),
    `--vl ${vl} --call fill --returns i32 --set x0:i32:3=9 --set x1=3`,
    [
      ['break sve.s:4', 'line 4'],
      ['continue', /fill \(\) at .*sve.s:4\n4\s+st1w/],
      ['print $z0.s.u', counting(vl / 32)],
      ['print $vg', `= ${vl / 64}\n`],
      ['print $p1', '{17, 1'],
      ['print $ffr', '{255'],
      ['print $cpsr', '[ C N ]'],
      ['set $z0.s.u[1] = 77'],
      ['watch -location ((int*)$x0)[1]', 'Hardware watchpoint'],
      ['continue', /Old value = 9\nNew value = 77\n.*sve.s:5/],
      ['x/3dw $x0', /0\s+77\s+2/],
      ['next', /^6\s+ldr/],
      ['print $d2.f', '1.5'],
      ['delete'],
      ['set ((int*)$x0)[1] = -5'],
      ['monitor show v0 q31.1', 'v0 = q31.1 [0, 38.5, 1, 1.5]'],
      ['finish'],
      ['print $w0', '= 4294967291'],
      ['continue', 'exited normally'],
    ],
  );
  expect(ending).toMatchObject({ status: 0, err: expect.stringContaining('returned -5\n') });
});

test('gdb sees NEON without SVE, and a fault as a signal', async () => {
  const source = file('neon.s', 'movi v1.8h, #3\nldr x0, [x2]\n.inst 0xffffffff');
  const ending = await debug(arm, source, '--without sve,sme', [
    ['continue', /8-byte read at 0x0.*SIGSEGV/s],
    ['print $v1.h.u', '{3, 3, 3, 3, 3, 3, 3, 3}'],
    ['set $x2 = $sp'],
    ['signal 0', /SIGILL.*\n3\s+\.inst/s],
    ['continue', 'terminated with signal SIGILL'],
  ]);
  expect(ending.status).toBe(132);
});

test('gdb follows streaming mode, and sees the tiles of ZA', async () => {
  const source =
    'smstart\nptrue p0.b; index z0.s, #1, #1; mov z1.s, #1\nmov w12, #2; mov za1h.s[w12, 0], p0/m, z0.s\nnop';
  const ending = await debug(arm, file('sme.s', source), '--svl 256 --dump za13:i32', [
    ['print $vg', '= 2'],
    ['until 4', 'nop'],
    ['print $vg', '= 4'],
    ['print $svcr', '[ SM ZA ]'],
    ['print $z0.s.s', counting(8, 1)],
    ['print $za1s.s[2]', counting(8, 1)],
    // Row 2 of the second tile of words is row 9 of the array.
    ['print $za[9][4]', '= 2'],
    ['set $za1s.s[3][1] = -4'],
    ['detach', 'detached'],
  ]);
  expect(ending.err).toContain('za13 = i32 [0, -4, 0, 0, 0, 0, 0, 0]');
});

const RVV = `sum: vsetvli t0, zero, e32, m1, ta, ma
  vid.v v1
  vsetivli zero, 2, e32, m1, ta, ma
  vle32.v v2, (a0)
load: fcvt.s.w fa0, t0
  vsaddu.vi v2, v2, -1
  j load`;

test.each([
  { isa: 'rv32imafc_zve32x', vlen: 64, pointer: 4 },
  { isa: 'rv64gcv_xmatrix', vlen: 1024, pointer: 8 },
])('gdb goes through $isa assembly at $vlen bits', async ({ isa, vlen, pointer }) => {
  const ending = await debug(riscv, file('rvv.s', RVV), `--isa ${isa} --vlen ${vlen} --set a0:i32:2=6`, [
    ['print sizeof($a0)', `= ${pointer}`],
    ['rwatch -location ((int*)$a0)[1]', 'read watchpoint'],
    ['continue', /Value = 6\nload \(\) at .*rvv.s:5/],
    ['print $v1.w', counting(vlen / 32)],
    ['print $v2.i32[1]', '= 6'],
    [
      'info registers vl vlenb vxsat',
      new RegExp(`vl +0x2.*vlenb +0x${(vlen / 8).toString(16)}.*vxsat +0x0`, 's'),
    ],
    ['stepi 2', /^7\s+j load/m],
    ['print $fa0', new RegExp(`= ${vlen / 32}\\b`)],
    ['print $vxsat', '= 1'],
    ['break load', 'line 5'],
    ['continue', 'Breakpoint 2, load'],
    isa.includes('xmatrix') ? ['print $acc0.i32[0] = 12', '= 12'] : ['print $priv', '= 3'],
    ['kill', 'killed'],
  ]);
  expect(ending.status).toBe(137);
});

const C = `#include <stdlib.h>
int total;
__attribute__((noinline)) double half(int x) { return x / 2.0; }
int main(int argc, char **argv) {
  total = 6;
  if (half(total) > 3) abort();
  return total;
}`;

const IN_HALF = [['break half', 'main.c, line 3'], ['continue', 'half (x=6)'], ['delete']];

test('gdb calls functions in a RISC-V executable, and is told its exit status', async () => {
  runTool('riscv64-linux-gnu-gcc', ['-g', '-static', file('main.c', C), '-o', at('main')]);
  const ending = await debug(riscv, at('main'), '', [
    ...IN_HALF,
    ['finish', 'Value returned is $1 = 3'],
    ['print half(9)', '= 4.5'],
    ['continue', 'exited with code 06'],
  ]);
  expect(ending.status).toBe(6);
});

test('gdb stops at an abort in a position-independent Arm executable', async () => {
  runTool('aarch64-linux-gnu-gcc', ['-g', '-static-pie', file('main.c', C), '-o', at('main')]);
  const ending = await debug(arm, at('main'), '', [
    ...IN_HALF,
    ['set var x = 8'],
    ['continue', 'SIGABRT'],
    ['backtrace', /in abort .*in main .*main.c:6/s],
    ['continue', 'terminated with signal SIGABRT'],
  ]);
  expect(ending.status).toBe(134);
});
