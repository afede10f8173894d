import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compile } from '@lanewise/cc';
import { afterAll, expect, test, vi } from 'vitest';
import { cImports, cTarget } from '../src/c.ts';
import { main } from '../src/cli.ts';
import { inPackage } from './support/paths.ts';

const printed = vi.hoisted(() => ({ 1: '', 2: '' }));

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return {
    ...fs,
    writeSync(descriptor, bytes, ...rest) {
      if (!(descriptor in printed)) return fs.writeSync(descriptor, bytes, ...rest);
      printed[descriptor] += Buffer.from(bytes);
      return bytes.length;
    },
  };
});

const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
vi.stubEnv('LANEWISE_CACHE', folder);
afterAll(() => rmSync(folder, { recursive: true }));

async function lanewise(...args) {
  Object.assign(printed, { 1: '', 2: '' });
  return { status: await main(args), stdout: printed[1], stderr: printed[2] };
}

test('gemm.js matches plain JavaScript', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await import(inPackage('examples/gemm.js'));
  expect(log).toHaveBeenCalledWith('35 of 35 elements match');
});

test('fir.c matches plain C', async () => {
  const { status, stdout } = await lanewise('run', inPackage('examples/fir.c'), '--cpu', 'ck805');
  expect(stdout).toMatch(/^-32768 .* 32767 \n64 of 64 outputs match plain C\n$/);
  expect(status).toBe(0);
});

test('disasm reads and shows a word as objdump does', async () => {
  const { stdout } = await lanewise('disasm', '--hex', '0xf800c040', '00f840c0');
  expect(stdout.match(/f800c040 {2}padd\.8 r0, r0, r0/g)).toHaveLength(2);
});

test('explain draws the high halfword first, as the manual does', async () => {
  expect((await lanewise('explain', 'padd.8')).stdout).toMatch(
    /31:26 .*\n.*\| 111110 \| y +\| x +\| 11000000010 \| z/,
  );
});

test('call evaluates an intrinsic, and knows the misprints', async () => {
  expect((await lanewise('call', 'padd_s8_s', '100,-100,1,2', '100,-100,3,4')).stdout).toContain(
    '[127, -128, 4, 6]',
  );
  expect(await lanewise('call', 'plqlt_s16', '1', '1')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("misprint for 'plsl_s16'"),
  });
});

test('run compiles C, and suggests the intrinsic that was meant', async () => {
  const file = join(folder, 'typo.c');
  writeFileSync(file, '#include <csky_vdsp.h>\nint main(void) { vdupgg_s8(1); }\n');
  expect(await lanewise('run', file)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/typo\.c:2:18: .*did you mean 'vdupg_s8'/),
  });
});

async function start(source, options = {}) {
  const program = await compile(
    cTarget({ ...options, only: source.match(/\w+/g) }),
    `#include <csky_vdsp.h>\n#include <stdio.h>\n${source}`,
  );
  return program.createMachine({ imports: cImports });
}

test("the manual's operators work on vectors, and faults name the calling line", async () => {
  const machine = await start(`
    int32x4_t a = {1, 2, 3, 4}, b = {5, 6, 7, 8}, c = {2, 4, 6, 8};
    int numbers[8];
    int shift(int count) { return vshri_s32(a, count)[0]; }
    int load(int offset) { return vldm_32((char *)numbers + offset)[0]; }
    unsigned short wide[16] = {[3] = 0x8000};
    unsigned char narrow[16];
    int clamp(void) {
      for (int i = 0; i < 16; i++) narrow[i] = wide[i] > 255 ? 255 : wide[i];
      return narrow[3];
    }
    int main(void) {
      int32x4_t sums = a * b + c, bits = ((a << 4) | (b >> 1)) ^ (c & 4), less = a + a < b - c;
      int8x4_t packed = (int8x4_t){100, 1, 2, 3} + (int8x4_t){100, 1, 2, 3};
      printf("%d %d %d %d %d %d", sums[3], bits[1], less[0], less[1], packed[0], (char)200);
    }`);
  machine.run();
  expect(machine.stdout).toBe('40 39 -1 0 -56 200');
  expect(machine.call('clamp')).toBe(255n);
  expect(() => machine.call('shift', 33)).toThrow(
    /source\.c:6.*argument 2 of vshri_s32 must be in 1\.\.32, not 33/s,
  );
  expect(() => machine.call('load', 2)).toThrow(/source\.c:7.*not a multiple of the lane size, 4/s);
});

test('wrong immediates, misprints and missing features do not compile', async () => {
  const source = `
    int8x16_t shift(int8x16_t x) { return vshri_s8(x, 9); }
    int8x16_t join(int8x16_t x) { return vexti_s8(x, x, 31); }
    void table(int8x16_t x) { vtblx_s8(x, x, x); }
    int8x4_t add(int8x4_t x) { return padd_8(x, x); }`;
  const error = await start(source, { cpu: 'ck805' }).catch((thrown) => thrown);
  const messages = error.diagnostics.map(({ line, message, notes = [] }) =>
    [line, message, ...notes].join(' '),
  );
  expect(messages).toEqual([
    expect.stringMatching(/^4 argument 2 of vshri_s8 must be in 1\.\.8/),
    expect.stringMatching(/^5 argument 3 of vexti_s8 must be a number whose low four bits are not all set/),
    expect.stringMatching(/^6 .*misprint for 'vtbx_s8'/),
    expect.stringMatching(/^7 .*needs the feature 'dsp2'/),
  ]);
});

test('--sweep compiles C for each core, and compares what it prints', async () => {
  const path = join(folder, 'cores.c');
  writeFileSync(path, '#include <stdio.h>\nint main() {\n#ifdef __CSKY_VDSPV2__\nputs("vector");\n#endif\n}');
  const { status, stderr } = await lanewise('run', path, '--sweep', 'cpu=ck804e,ck805');
  expect(stderr).toContain('B: cpu=ck805\n     standard output, line 1, is "vector\\n", but missing in A');
  expect(status).toBe(65);
});
