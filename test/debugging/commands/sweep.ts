import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { main as arm } from '../../../packages/arm-mm/src/cli.ts';
import { main as lapu } from '../../../packages/lapu128/src/cli.ts';
import { main as riscv } from '../../../packages/rvv-ext/src/cli.ts';
import { commandLine } from '../command.ts';

const { folder, at, file, run } = commandLine();

// Each adds 1 to some words, and moves on by `advance`.
const armKernel = (advance) => `
inc: mov x2, #0
1:   whilelt p0.s, x2, x1
     ld1w {z0.s}, p0/z, [x0, x2, lsl #2]
     add z0.s, z0.s, #1
     st1w {z0.s}, p0, [x0, x2, lsl #2]
     ${advance}
     cmp x2, x1
     b.lt 1b
     ret`;
const riscvKernel = (advance) => `
inc: vsetvli t0, a1, e32, m1, ta, ma
     vle32.v v1, (a0)
     vadd.vi v1, v1, 1
     vse32.v v1, (a0)
     ${advance}
     sh2add a0, t0, a0
     sub a1, a1, t0
     bgtz a1, inc
     ret`;

const ARM_CALL = '--call inc --set x0:i32:2x4=0 --set x1=8 --sweep vl=128,256,512';
const RISCV_CALL = '--call inc --set a0:i32:2x4=0 --set a1=8 --sweep vlen=128,256,512';
const WRITE = (from, count) => `mov x0, #1; ${from}; mov x2, ${count}; mov x8, #64; svc #0`;

describe('run --sweep', () => {
  describe.each([
    {
      main: arm,
      key: 'vl',
      pointer: 'x0',
      call: ARM_CALL,
      right: armKernel('incw x2'),
      wrong: armKernel('add x2, x2, #4'),
    },
    {
      main: riscv,
      key: 'vlen',
      pointer: 'a0',
      call: RISCV_CALL,
      right: riscvKernel(''),
      wrong: riscvKernel('li t0, 4'),
    },
  ])('over $key', ({ main, key, pointer, call, right, wrong }) => {
    test('catches a kernel that assumes four words in a vector', async () => {
      const { status, err } = await run(main, file('k.s', wrong), call);
      // A longer vector covers all eight words, and then the last four again.
      expect(err.split('\n')).toEqual([
        '3 runs gave 2 different outcomes',
        `  A: ${key}=128`,
        `  B: ${key}=256; ${key}=512`,
        `     the buffer of ${pointer}[1, 0] is 2, but 1 in A; 4 of 8 elements differ`,
        `compared: the exit status, the buffer of ${pointer}`,
        '',
      ]);
      expect(status).toBe(65);
    });

    test('passes one that does not, and only then saves a dump', async () => {
      const flags = `${call} --returns void --dump ${pointer}=${at(`${key}.csv`)}`;
      expect((await run(main, file('k.s', wrong), flags)).err).toContain(`${key}.csv was not written`);
      expect(existsSync(at(`${key}.csv`))).toBe(false);
      expect(await run(main, file('k.s', right), flags)).toMatchObject({
        status: 0,
        err: expect.stringMatching(/^all 3 runs agree/),
      });
      expect(readFileSync(at(`${key}.csv`), 'utf8')).toBe('1,1,1,1\n1,1,1,1\n');
    });
  });

  test('groups runs that trap at one line, and takes the product of its flags', async () => {
    const flags = '--call f --set x0:u8:16=0 --sweep vl=512,128,256 --sweep engine=jit,reference --json';
    const report = JSON.parse((await run(arm, file('k.s', 'f: str z0, [x0]; ret'), flags)).err);
    expect(report).toMatchObject({ format: 1, status: 65, agree: false });
    expect(report.groups.map(({ configs }) => configs.map(({ vl }) => vl))).toEqual([
      [128, 128],
      [512, 512, 256, 256],
    ]);
    expect(report.groups[1].failure).toMatch(/k\.s:1.*past the end of the buffer of x0/);
  });

  test('replays standard input, and shows the output of the first run', async () => {
    const echo = `sub sp, sp, #64; mov x0, #0; mov x1, sp; mov x2, #64; mov x8, #63; svc #0; ${WRITE('mov x1, sp', '#4')}`;
    const same = await run(arm, file('k.s', echo), '--sweep vl=128,256', 'abc\n');
    expect(same).toMatchObject({
      status: 0,
      out: 'abc\n',
      err: expect.stringMatching(/compared: the exit status, standard output/),
    });
    const cut = await run(
      arm,
      file('k.s', echo.replace('mov x2, #4', 'cntw x2')),
      '--sweep vl=128,256',
      'a\nbcd\ne\n',
    );
    expect(cut.err).toContain('standard output, line 2, is "bcd\\n", but "bc" in A; 2 of 3 lines differ');
  });

  test('compares the files that the guest writes', async () => {
    const open = 'mov x0, #-100; adr x1, path; mov x2, #0x241; mov x3, #0x1a4; mov x8, #56; svc #0';
    const source = `${open}; adr x1, path; cntd x2; mov x8, #64; svc #0; ret; path: .asciz "${at('out')}"`;
    expect((await run(arm, file('k.s', source), `--dir ${folder} --sweep vl=128,256`)).err).toMatch(
      /^ +out is "\/...", but "\/." in A|out, line 1, is/m,
    );
  });

  test.each([
    ['f: cntb x0; ret', '--call f', 65, 'the returned i64 is 32, but 16 in A'],
    ['f: cntb x1; scvtf s0, x1; ret', '--call f', 0, 'a returned float would differ'],
    ['f: cntb x1; scvtf s0, x1; ret', '--call f --returns f32', 65, 'the returned f32 is 32, but 16 in A'],
    ['main: cntb x0; ret', '', 65, 'the exit status is 32, but 16 in A'],
    ['main: cntb x1; mov x0, #7; ret', '', 7, 'all 2 runs agree'],
    ['cntb x1; index z0.s, #0, #1', '', 65, 'x1 is 0x20, but 0x10 in A'],
    ['index z0.s, #0, #1', '--dump z0:i32', 0, 'all 2 runs agree'],
    ['index z0.s, #0, #1; rev z0.s, z0.s', '--dump z0:i32', 65, 'z0:i32[0] is 7, but 3 in A; 4 of 4'],
    ['cntb x1; adr x0, n; strb w1, [x0]; .data; n: .byte 0', '', 65, 'n is 32, but 16 in A'],
    ['ldr x0, [x0]', '', 139, 'all 2 runs fail in the same way'],
    ['b .', '--max-steps 100', 124, 'all 2 runs fail in the same way'],
    ['cntb x0', '--sweep without=,sve2+sve', 65, 'vl=128 without=sve2+sve'],
    ['mvo x0, #1', '', 2, "unknown instruction 'mvo'"],
    ['nop', '--sweep svl=100', 2, '--sweep svl=100: svl must be one of'],
    ['nop', '--sweep slv=128', 2, "there is no key 'slv'"],
    ['nop', '--sweep svl', 2, 'expected KEY=VALUE,VALUE'],
    ['nop', '--vl 512', 2, 'vl is given twice'],
    ['nop', '--trace', 2, '--trace is for a single run'],
  ])('%j with %j gives %i', async (source, flags, status, message) => {
    const result = await run(arm, '-', `--sweep vl=128,256 ${flags}`, `${source}\n`);
    expect(result.err).toContain(message);
    expect(result.status).toBe(status);
  });

  test('compares banks of different sizes by what is in them', async () => {
    const source = file('k.asm', 'vst v1, 0, 0, 0, 0');
    const flags = '--set v1=1,2 --sweep rows=16,32';
    expect((await run(lapu, source, flags)).err).toMatch(
      /^all 2 runs agree.*compared: the exit status, bank0/s,
    );
  });
});
