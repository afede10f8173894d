import { readFileSync } from 'node:fs';
import { compile } from '@lanewise/cc';
import { bytesToValue, hex, valueToBytes } from '@lanewise/toolkit';
import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { cImports, cTarget } from '../src/c.ts';
import { catalogue } from '../src/intrinsics/catalogue.ts';
import { whyOutside } from '../src/syntax/operands.ts';
import { inPackage } from './support/command.ts';
import { DEPTH, laneMaker, randomFcr } from './support/states.ts';

const target = cTarget();
const TIME_LIMIT = 240_000;
const SLOT_BYTES = 32;
const DATA_BYTES = 1024;

async function start(source, options = target) {
  const program = await compile(options, `#include <csky_vdsp.h>\n#include <stdio.h>\n${source}`);
  return program.createMachine({ imports: cImports });
}

/** Takes its arguments from slots 1 on, and leaves its result in slot 0. */
function callerOf({ name, parameters, result }) {
  const args = parameters.map(
    ({ type, isPointer }, k) => `*(${isPointer ? 'void *' : type.cName} *)(slots + ${SLOT_BYTES * (k + 1)})`,
  );
  return `void call_${name}(char *slots) { ${result ? `*(${result.cName} *)slots = ` : ''}${name}(${args}); }`;
}

function randomArgument(random, { type, range, isPointer }, data, usesMemory) {
  if (isPointer) return BigInt(data.address + 128 + (type.bits / 8) * random.below(16));
  if (usesMemory && type.count === 1 && !range) return BigInt.asUintN(32, BigInt(4 * random.below(20) - 20));
  if (!range)
    return bytesToValue(
      random.lanes((type.bits * type.count) / 8, type.bits, laneMaker(random, type.bits, type.isFloat)),
    );
  const value = random.pick([
    range.min,
    range.max,
    range.min + range.step * random.below((range.max - range.min) / range.step),
  ]);
  return BigInt.asUintN(32, BigInt(whyOutside(range, value) ? range.min : value));
}

test('every intrinsic compiles, and gives in C what it gives in TypeScript', {
  timeout: TIME_LIMIT,
}, async () => {
  const intrinsics = [...catalogue().values()].filter(({ feature }) => feature);
  expect(intrinsics).toHaveLength(1153);
  const machine = await start(
    `void set_fcr(unsigned value) { lanewise_set_fcr(value); }\n${intrinsics.map(callerOf).join('\n')}`,
  );
  const random = new Random('c');
  const [slots, data] = [6 * SLOT_BYTES, DATA_BYTES].map((size) => machine.alloc(new Uint8Array(size)));
  const failures = [];
  for (const intrinsic of intrinsics) {
    const { name, parameters, result, transfer, feature } = intrinsic;
    for (let trial = 0; trial < (feature === 'vdsp2f' ? 40 : 8) * DEPTH; trial++) {
      const args = parameters.map((parameter) => randomArgument(random, parameter, data, transfer));
      const fcr = randomFcr(random);
      const expectedData = random.bytes(transfer ? DATA_BYTES : 0);
      machine.memory.bytes.set(expectedData, data.address);
      for (const [k, arg] of args.entries())
        machine.memory.bytes.set(valueToBytes(arg, SLOT_BYTES), slots.address + SLOT_BYTES * (k + 1));
      machine.call('set_fcr', fcr);
      machine.call(`call_${name}`, slots);

      const bytes = (address, size) =>
        expectedData.subarray(address - data.address, address - data.address + size);
      const expected = intrinsic.evaluate(args, { fcr, memory: { bytes } });
      const actual = bytesToValue(
        machine.memory.range(slots.address, result ? (result.bits * result.count) / 8 : 0),
      );
      const isDataRight =
        Buffer.compare(machine.memory.range(data.address, expectedData.length), expectedData) === 0;
      if (actual !== expected || !isDataRight)
        failures.push(`${name}(${args.map((it) => hex(it))}) gave ${hex(actual)}, not ${hex(expected)}`);
    }
  }
  expect(failures.filter((_, k) => k % 5 === 0).slice(0, 20)).toEqual([]);
});

test('the FIR example matches plain C', { timeout: TIME_LIMIT }, async () => {
  const machine = await start(readFileSync(inPackage('examples/fir.c'), 'utf8'));
  expect(machine.run().status).toBe(0);
  expect(machine.stdout).toMatch(/^-32768 .* 32767 \n64 of 64 outputs match plain C\n$/);
});

test("the manual's operators work on vectors, and faults name the calling line", {
  timeout: TIME_LIMIT,
}, async () => {
  const machine = await start(`
    int32x4_t a = {1, 2, 3, 4}, b = {5, 6, 7, 8}, c = {2, 4, 6, 8};
    int numbers[8];
    int shift(int count) { return vshri_s32(a, count)[0]; }
    int load(int offset) { return vldm_32((char *)numbers + offset)[0]; }
    int main(void) {
      int32x4_t sums = a * b + c, bits = ((a << 4) | (b >> 1)) ^ (c & 4), less = a + a < b - c;
      int8x4_t packed = (int8x4_t){100, 1, 2, 3} + (int8x4_t){100, 1, 2, 3};
      printf("%d %d %d %d %d %d", sums[3], bits[1], less[0], less[1], packed[0], (char)200);
    }`);
  machine.run();
  expect(machine.stdout).toBe('40 39 -1 0 -56 200');
  expect(() => machine.call('shift', 33)).toThrow(
    /source\.c:6.*argument 2 of vshri_s32 must be in 1\.\.32, not 33/s,
  );
  expect(() => machine.call('load', 2)).toThrow(/source\.c:7.*not a multiple of the lane size, 4/s);
});

test('wrong immediates, misprints and missing features do not compile', { timeout: TIME_LIMIT }, async () => {
  const source = `
    int8x16_t shift(int8x16_t x) { return vshri_s8(x, 9); }
    int8x16_t join(int8x16_t x) { return vexti_s8(x, x, 31); }
    void table(int8x16_t x) { vtblx_s8(x, x, x); }
    int8x4_t add(int8x4_t x) { return padd_8(x, x); }`;
  const error = await start(source, cTarget({ cpu: 'ck805' })).catch((thrown) => thrown);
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
