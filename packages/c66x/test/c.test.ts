import { readFileSync } from 'node:fs';
import { compile } from '@lanewise/cc';
import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { cImports, cTarget } from '../src/c.ts';
import { createControlRegisters } from '../src/intrinsics/define.ts';
import { INTRINSIC_REGISTERS, intrinsicsByName } from '../src/intrinsics/registry.ts';
import { CONTROL } from '../src/state.ts';

const SOAK = Number(process.env.LANEWISE_SOAK ?? 1);
const SLOT_BYTES = 16;

/** Each function takes its arguments from 16-byte slots, and puts its result in the first. */
const CALLERS = [...intrinsicsByName()].map(([name, { parameters, result }]) => {
  const args = parameters.map((type, index) => `*(${type.name} *)(slots + ${SLOT_BYTES * index})`);
  return `void call${name}(char *slots) { *(${result.name} *)slots = ${name}(${args.join(', ')}); }`;
});

const DIALECT = `
#pragma CODE_SECTION(dialect, ".text:optimized")
extern cregister volatile unsigned int CSR;
far int dialect(char *restrict bytes) {
  _nassert((int)bytes % 8 == 0);
  _amem8(bytes) = 0x0807060504030201;
  _mem4(bytes + 9) = _mem2_const(bytes + 1) + _amem4_const(bytes + 4);
  _amem8_f2(bytes + 16) = _ftof2(1.0f, 2.0f);
  unsigned __int40_t wide = 0xffffffffff;
  wide += 3;
  unsigned before = _enable_interrupts();
  _restore_interrupts(before);
  _mfence();
  return (int)wide + (int)(_lssub(0, 1) >> 39) * 10 + 100 * sizeof(__x128_t) + 10000 * _TMS320C6600;
}`;

const example = readFileSync(new URL('../examples/matmul.c', import.meta.url), 'utf8');
// One program serves every test, since each compile takes seconds.
const program = await compile(cTarget(), [example, DIALECT, ...CALLERS].join('\n'));

test(
  'every intrinsic gives in C what it gives in TypeScript, flags too',
  () => {
    const machine = program.createMachine({ imports: cImports });
    const slots = machine.alloc(new BigUint64Array(10), { alignment: SLOT_BYTES });
    const variables = INTRINSIC_REGISTERS.map((name) => [
      CONTROL[name],
      machine.addressOf(name.toUpperCase()),
    ]);
    const random = new Random('c');
    for (const [name, { parameters, result, lanes, evaluate }] of intrinsicsByName()) {
      for (let round = 0; round < 60 * SOAK; round++) {
        const { view, bytes } = machine.memory;
        const args = parameters.map(({ bits }, index) => {
          const laneBits = Number(lanes()[index].slice(1));
          bytes.set(
            random.lanes(SLOT_BYTES, laneBits, random.laneStyle(laneBits)),
            slots.address + SLOT_BYTES * index,
          );
          if (name.startsWith('_get32') && index === 1)
            view.setUint32(slots.address + SLOT_BYTES, round % 4, true);
          // A 40-bit value lies in memory with its sign extended.
          const at = slots.address + SLOT_BYTES * index;
          if (bits === 40) view.setBigInt64(at, BigInt.asIntN(40, view.getBigInt64(at, true)), true);
          return readSlot(view, at, bits);
        });
        const registers = createControlRegisters();
        registers[CONTROL.gplya] = random.uint32();
        for (const status of [CONTROL.fadcr, CONTROL.fmcr])
          registers[status] = random.pick([0, 0x80, 0x80, 0x480]);
        for (const [register, address] of variables) view.setInt32(address, registers[register], true);

        const expected = [evaluate(args, registers), ...variables.map(([register]) => registers[register])];
        machine.call(`call${name}`, slots);
        const actual = [
          readSlot(view, slots.address, result.bits),
          ...variables.map(([, address]) => view.getInt32(address, true)),
        ];
        if (String(actual) !== String(expected))
          expect(actual, `${name}(${args.map((it) => it.toString(16))})`).toEqual(expected);
      }
    }
  },
  60_000 * SOAK,
);

function readSlot(view: DataView, at: number, bits: number) {
  return BigInt.asUintN(bits, view.getBigUint64(at, true) | (view.getBigUint64(at + 8, true) << 64n));
}

test("TI's keywords, pragmas, 40-bit type and memory intrinsics work", () => {
  const machine = program.createMachine({ imports: cImports });
  const bytes = machine.alloc(new Uint8Array(24));
  expect(Number(machine.call('dialect', bytes))).toBe(2 - 10 + 1600 + 10000);
  expect([...bytes.read()]).toEqual([
    1, 2, 3, 4, 5, 6, 7, 8, 0, 7, 9, 7, 8, 0, 0, 0, 0, 0, 0, 0x40, 0, 0, 0x80, 0x3f,
  ]);
});

test('the example shows where _cmatmpyr1 differs from rounding every product', () => {
  const machine = program.createMachine({ imports: cImports });
  expect(machine.run().status).toBe(0);
  const lines = machine.stdout.split('\n');
  expect(lines[0]).toContain('_cmatmpyr1 gives 1, and rounding each product gives 2');
  expect(lines[1]).toMatch(/2\d% differ, by up to +1; SAT = 0/);
  expect(lines[3]).toContain('SAT = 1');
});
