import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { xdot } from '../examples/xdot.js';
import { defineExtension, instruction } from '../src/extension.ts';
import { f } from '../src/extensions/f/index.ts';
import { assemble, createMachine, decode, macroInclude } from '../src/index.ts';

const extensions = [xdot];

function run(source, options) {
  const machine = createMachine({ jitThreshold: 0, memory: 2 ** 24, ...options });
  machine.load(assemble(source, options));
  return { machine, status: machine.run().status };
}

describe.each(['reference', 'jit'])('the example extension on %s', (engine) => {
  const source = readFileSync(new URL('../examples/dot.s', import.meta.url));

  test('runs its example, under either value of its option', () => {
    expect(run(source, { engine, extensions }).status).toBe(8 + 14 + 18 + 20 - 20 + 18 + 7 - 8);
    expect(run(source, { engine, extensions, dotLanes: 2, isa: 'rv32i_xdot' }).status).toBe(8 + 14 - 20 + 18);
  });

  test('follows its CSR when the same code runs again', () => {
    const loop = 'li t0, -1; 1: dot.acc t0, t0; csrrwi t1, dotunsigned, 1; beqz t1, 1b';
    const { machine } = run(loop, { engine, extensions });
    expect(machine.registers.get('dotsum')).toBe(4n + 4n * 255n * 255n);
    expect(machine.statistics.byReference.has('dot.acc')).toBe(engine === 'reference');
  });
});

const withForms = (name, ...forms) => defineExtension({ name, summary: name, instructions: () => forms });
const idle = (syntax, bits) => instruction(syntax, bits, { summary: 'Nothing', run() {} });

test('an extension that is off is not built, until a word needs explaining', () => {
  const instructions = vi.fn(xdot.instructions);
  const options = { isa: 'rv64i', extensions: [{ ...xdot, instructions }] };
  const { code } = assemble('dot.acc a0, a1', { extensions });
  createMachine(options);
  instructions.mockClear();
  run('nop', { ...options, isa: 'rv64im' });
  expect(instructions).not.toHaveBeenCalled();
  expect(decode(code, options)).toBeUndefined();
  expect(() => run(`.byte ${code}`, options)).toThrow(
    "is 'dot.acc a0, a1', which needs the extension 'xdot'",
  );
});

test('extensions that collide work apart, and are refused together', () => {
  const both = [xdot, withForms('xrival', idle('rival <rd>', '0000000 00001 00010 000 rd 0001011'))];
  expect(
    decode(assemble('rival a0', { extensions: both, isa: 'rv64i_xrival' }).code, { extensions: [both[1]] })
      .text,
  ).toBe('rival a0');
  expect(() => createMachine({ extensions: both })).toThrow(
    "'xdot' and 'xrival' cannot be combined: the encodings of dot.acc and rival collide",
  );
});

test('an instruction can have 64 bits, and use the state of an extension that it needs', () => {
  const xlong = defineExtension({
    name: 'xlong',
    summary: 'Long immediates',
    needs: [f],
    instructions: () => [
      instruction('fli.long <fd>, <uimm>', 'uimm[31:0] 0*17 111 fd 1011011', {
        summary: 'Load a float',
        run: (hart, { fd, uimm }) => hart.stateOf(f).setBoxed(fd, BigInt(uimm), 32),
      }),
    ],
  });
  const { machine } = run('fli.long fa0, 0xc0400000; fcvt.w.s a0, fa0', {
    extensions: [xlong],
    isa: 'rv64i_xlong',
  });
  expect(machine.registers.get('a0')).toBe(BigInt.asUintN(64, -3n));
});

const withCsr = (name) => ({
  name: `x${name}`,
  summary: name,
  csrs: () => [{ name, number: 0x800, read: () => 0 }],
});

test.each([
  [[withForms('dot')], "'dot' cannot name an extension"],
  [[withForms('zbb')], "there is already an extension 'zbb'"],
  [[withForms('xa', idle('bad', '0000 0001011'))], "'xa' is faulty: the pattern of 'bad' has 11 bits"],
  [[withForms('xa', idle('bad <what>', '0*25 0001011'))], 'uses <what>, which is not defined'],
  [[withForms('xa', idle('mine', '0*25 0110011'))], "'i' and 'xa' cannot be combined"],
  [[{ name: 'xa', summary: '', conflicts: ['zbb'] }], "'xa' and 'zbb' cannot be combined"],
  [[{ name: 'xa', summary: '', options: { isa: {} } }], "the option 'isa' of 'xa' is already taken"],
  [[{ name: 'xa', summary: '', layout: (planner) => planner.modeField(20) }], 'mode bits, but there are 21'],
  [[withCsr('one'), withCsr('two')], 'CSR 0x800 is one in one and two in the other'],
])('a faulty extension is refused (%#)', (faulty, message) => {
  expect(() => createMachine({ extensions: faulty })).toThrow(message);
});

test('there are no macros for standard instructions', () => {
  expect(() => macroInclude({ isa: 'rv64gc' })).toThrow('rv64gc has only standard instructions');
});
