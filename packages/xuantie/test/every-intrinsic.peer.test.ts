import { compile } from '@lanewise/cc';
import { bytesToValue, hex, valueToBytes } from '@lanewise/toolkit/isa';
import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { cImports, cTarget } from '../src/c.ts';
import { catalogue } from '../src/intrinsics/catalogue.ts';
import { whyOutside } from '../src/syntax/operands.ts';
import { DEPTH, laneMaker, randomFcr } from './support/states.ts';

const SLOT_BYTES = 32;
const DATA_BYTES = 1024;

function randomImmediate(random, range) {
  const { min, max, step } = range;
  const value = random.pick([min, max, min + step * random.below((max - min) / step)]);
  return whyOutside(range, value) ? min : value;
}

/** Takes its other arguments from slots 1 on, and leaves its result in slot 0. */
function callerOf({ name, parameters, result }, immediates) {
  const args = parameters.map(
    ({ type, isPointer }, k) =>
      immediates[k] ?? `*(${isPointer ? 'void *' : type.cName} *)(slots + ${SLOT_BYTES * (k + 1)})`,
  );
  return `void call_${name}(char *slots) { ${result ? `*(${result.cName} *)slots = ` : ''}${name}(${args}); }`;
}

function randomArgument(random, { type, isPointer }, data, usesMemory) {
  const { bits, count, isFloat } = type;
  if (isPointer) return BigInt(data.address + 128 + (bits / 8) * random.below(16));
  if (usesMemory && count === 1) return BigInt.asUintN(32, BigInt(4 * random.below(20) - 20));
  return bytesToValue(random.lanes((bits * count) / 8, bits, laneMaker(random, bits, isFloat)));
}

test('every intrinsic compiles, and gives in C what it gives in TypeScript', {
  timeout: 600_000,
}, async () => {
  const random = new Random(DEPTH);
  const calls = [...catalogue().values()]
    .filter(({ feature }) => feature)
    .map((intrinsic) => [
      intrinsic,
      intrinsic.parameters.map(({ range }) => range && randomImmediate(random, range)),
    ]);
  expect(calls).toHaveLength(1153);
  const source = [
    '#include <csky_vdsp.h>',
    'void set_fcr(unsigned value) { lanewise_set_fcr(value); }',
    ...calls.map(([intrinsic, immediates]) => callerOf(intrinsic, immediates)),
  ];
  const machine = (await compile(cTarget(), source.join('\n'))).createMachine({ imports: cImports });
  const { memory } = machine;
  const [slots, data] = [6 * SLOT_BYTES, DATA_BYTES].map((size) => machine.alloc(new Uint8Array(size)));

  const failures = new Map();
  for (const [intrinsic, immediates] of calls) {
    const { name, parameters, result, transfer, feature } = intrinsic;
    for (let trial = 0; trial < (feature === 'vdsp2f' ? 40 : 8) * DEPTH; trial++) {
      const args = parameters.map((parameter, k) =>
        BigInt(immediates[k] ?? randomArgument(random, parameter, data, transfer)),
      );
      const fcr = randomFcr(random);
      const expectedData = random.bytes(transfer ? DATA_BYTES : 0);
      memory.bytes.set(expectedData, data.address);
      for (const [k, arg] of args.entries())
        memory.bytes.set(valueToBytes(arg, SLOT_BYTES), slots.address + SLOT_BYTES * (k + 1));
      machine.call('set_fcr', fcr);
      machine.call(`call_${name}`, slots);

      const bytes = (address, size) => expectedData.subarray(address - data.address).subarray(0, size);
      const expected = intrinsic.evaluate(args, { fcr, memory: { bytes } });
      const actual = bytesToValue(memory.range(slots.address, result ? (result.bits * result.count) / 8 : 0));
      const isDataRight = Buffer.compare(memory.range(data.address, expectedData.length), expectedData) === 0;
      if (actual !== expected || !isDataRight)
        failures.set(name, `${name}(${args.map((it) => hex(it))}) gave ${hex(actual)}, not ${hex(expected)}`);
    }
  }
  expect([...failures.values()].slice(0, 10)).toEqual([]);
});
