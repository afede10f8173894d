import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DEPTH } from '../../../../../test/support/cases.ts';
import {
  configure,
  constantWord,
  padWord,
  stencilWord,
  type TypeName,
} from '../../../src/extensions/xtensor/index.ts';
import { Trap } from '../../../src/index.ts';
import { MAIN, MODELS, stage } from '../model/staging.ts';
import { DATA, DATA_BYTES, loaded, newMachine, set } from './support.ts';

const machine = newMachine();
const tensor = (register, shape, type: TypeName = 'int8', more = {}) =>
  configure(register, { type, shape, address: register.startsWith('ga') ? DATA : 0, ...more });
const repeated = (register, shape, type?) => tensor(register, shape, type, { strides: [0, 0, 0, 0] });
const stencil = (kernel) => set('cfg.stencil', stencilWord({ kernel }));
const SMALL = tensor('ta8', [1, 2, 3, 3]);

function trapOf(run): Trap | undefined {
  try {
    run();
  } catch (error) {
    if (error instanceof Trap) return error;
    throw error;
  }
}

const ILLEGAL = {
  'out (ta8), e5m2 (0, 0, 0, 0), has a dimension of 0': ['cp ta8, ca0'],
  'out (ta8) has the reserved element width 3': [set('cfgtr ta8,', 3n << 60n), 'cp ta8, ca0'],
  'a (ca1) has the reserved element width 7': [SMALL, set('cfgcr ca1,', 7n << 60n), 'cp ta8, ca1'],
  'out (ta8), e5m2 (1, 2, 3, 3), has the reserved layout 9': [
    SMALL,
    set('cfgtr ta8,', 9n << 52n),
    'cp ta8, ca0',
  ],
  'b (ta9), int8 (1, 2, 3, 4), must have the shape (1, 2, 3, 3) to suit out (ta8), int8 (1, 2, 3, 3)': [
    SMALL,
    tensor('ta9', [1, 2, 3, 4]),
    'add ta8, ta8, ta9, ca0, 0',
  ],
  'td (ta8), int8 (1, 2, 3, 3), and gs (ga1), int8 (1, 1, 1, 17), must have the same number of elements': [
    SMALL,
    tensor('ga1', [1, 1, 1, 17]),
    'ls.ld ta8, ga1',
  ],
  'gs (ga1), f16 (1, 2, 3, 3), and td (ta8), int8 (1, 2, 3, 3), must have elements of one width': [
    SMALL,
    tensor('ga1', [1, 2, 3, 3], 'f16'),
    'ls.ld ta8, ga1',
  ],
  'out (ta8), int8 (1, 2, 3, 3), must have the shape (1, 2, 2, 1) to suit x (ta8), int8 (1, 2, 3, 3), and the 2 x 3 kernel':
    [SMALL, stencil([2, 3]), 'conv ta8, ta8, ca0, ca0, 0'],
  'bias (ta8), int8 (1, 2, 3, 3), must have the shape (1, C, 1, 1)': [
    SMALL,
    stencil([1, 1]),
    'conv ta8, ta8, ca0, ta8, 0',
  ],
  'cfg.quant (ta8), int8 (1, 2, 3, 3), must have elements of 32 bits': [
    SMALL,
    stencil([1, 1]),
    'cfg.quant ta8',
    'conv ta8, ta8, ca0, ca0, 1',
  ],
  'w (ta9), int8 (1, 4, 1, 2), must have the shape (1, 3, 1, 2) to suit out (ta10), int8 (1, 4, 1, 2), and x (ta8), int8 (1, 4, 1, 3)':
    [
      tensor('ta8', [1, 4, 1, 3]),
      tensor('ta9', [1, 4, 1, 2]),
      tensor('ta10', [1, 4, 1, 2]),
      'mm.nn ta10, ta8, ta9, ca0, 0, 0',
    ],
  'need x (ta8), int8 (3, 1, 1, 2), to have 3 columns or more': [
    tensor('ta8', [3, 1, 1, 2]),
    'fcmm.nn ta8, ta8, ta8, ca0, 0, 0',
  ],
  'x (ca1) is a constant, but it must be a tensor': [SMALL, 'pool.max ta8, ca1'],
  'w (ta8) is a tensor, but it must be a constant': [SMALL, stencil([1, 1]), 'pool.avg ta8, ta8, ta8, 0'],
  'x (ta9), uint8 (1, 2, 3, 3), and out (ta8), int8 (1, 2, 3, 3), must have one type': [
    SMALL,
    tensor('ta9', [1, 2, 3, 3], 'uint8'),
    stencil([1, 1]),
    'pool.max ta8, ta9',
  ],
  'a (ta8), int4 (1, 1, 1, 1), must be a float': [tensor('ta8', [1, 1, 1, 1], 'int4'), 'fabs ta8, ta8'],
  'has a size or a step of 0': [SMALL, 'pool.max ta8, ta8'],
  'reaches further than x (ta8), int8 (1, 2, 3, 3), and its padding': [
    SMALL,
    stencil([4, 1]),
    'pool.max ta8, ta8',
  ],
  'cfg.pad has the reserved mode 4': [SMALL, stencil([1, 1]), set('cfg.pad', 4n << 48n), 'pool.max ta8, ta8'],
  'is too small to reflect into the 3 elements': [
    SMALL,
    stencil([4, 1]),
    set('cfg.pad', padWord({ top: 3, mode: 'reflect' })),
    'pool.max ta8, ta8',
  ],
  'cfg.round_mode is 7, which is reserved': [SMALL, set('cfg.round_mode', 7), 'cvt.f2i ta8, ta8'],
  'is too narrow for a row of a (ta9)': [
    tensor('ta8', [1, 1, 1, 1], 'uint16', { address: 64 }),
    tensor('ta9', [1, 1, 1, 2]),
    'not ta9, ca0',
    'nzidx ta8, ta8, ta9',
  ],
  '5 elements cannot be shared equally among 32 lanes': ['vsetivli t0, 5, e8, m1', 'mov.dist.v v1, (zero)'],
  'v1 cannot start a group of 2 registers': ['vsetivli t0, 5, e8, m2', 'mov.t.v v1, (zero)'],
  'vstart is 1': ['vsetivli t0, 5, e8, m1', 'csrwi vstart, 1', 'mov.v.t v1, (zero)'],
  'vill is set': ['vsetivli t0, 5, e64, mf8', 'mov.v.t v1, (zero)'],
};

const FAULTS = {
  'out (ta8), int8 (1, 2, 3, 3), overruns local memory: it needs 9 bytes from offset 0x1fff8': [
    SMALL,
    set('cfgtr ta8,', (0x11n << 59n) | 0x1fff8n),
    'cp ta8, ca0',
  ],
  // The second channel wraps round to lane 0, one row further on.
  'it needs 25 bytes from offset 0x1fff0': [
    SMALL,
    set('cfgtr ta8,', (0x11n << 59n) | 0x3ffff0n),
    'cp ta8, ca0',
  ],
  'is at local address 0x400000, in lane 32': [SMALL, set('cfgtr ta8,', 0x400000), 'cp ta8, ca0'],
  'gs (ga1), int8 (1, 2, 3, 3), is out of reach: 18-byte read at 0x800000000000': [
    SMALL,
    tensor('ga1', [1, 2, 3, 3], 'int8', { address: 2 ** 47 }),
    'ls.ld ta8, ga1',
  ],
  'the vector data overruns local memory': ['vsetivli t0, 5, e8, m1', 'li a0, 0x1fffc', 'mov.t.v v1, (a0)'],
  'is beyond the last lane': ['vsetivli t0, 5, e8, m1', 'li a0, -1', 'mov.v.t v1, (a0)'],
};

const HUGE = [0xffff, 0xffff, 0xffff, 0xffff];
const TOO_MUCH = {
  'a fill': [repeated('ta8', HUGE), 'cp ta8, ca0'],
  'a copy in main memory': [repeated('ga0', HUGE), 'ls.cp ga0, ga0'],
  'a transpose': [repeated('ta8', HUGE), 'trans.cw ta8, ta8'],
  'a search': [repeated('ga0', HUGE), 'ls.nzidx ga0, ga0'],
  'a matrix product': [repeated('ta8', [1, 4096, 1, 4096]), 'mm.nn ta8, ta8, ta8, ca0, 0, 0'],
  'a float matrix product': [repeated('ta8', [1, 1024, 1, 1024]), 'fmm.nn ta8, ta8, ta8, ca0, 0'],
  'a convolution': [repeated('ta8', [1, 4096, 64, 64]), stencil([1, 1]), 'conv ta8, ta8, ca0, ca0, 0'],
  'a pool': [
    repeated('ta8', [1, 1, 2049, 2049]),
    repeated('ta9', [1, 1, 4096, 4096]),
    stencil([2048, 2048]),
    'pool.max ta8, ta9',
  ],
  'a region pool': [
    repeated('ta8', [1, 1, 1, 0xffff]),
    repeated('ta9', [1, 1, 0xffff, 0xffff]),
    'roipool.avg ta8, ta9, ca0, ca0, 0',
  ],
  'a polynomial': [repeated('ta8', [1, 1, 1, 0xffff]), 'sfu.taylor ta8, ta8, ta8'],
  'a scatter': [
    repeated('ta8', [0xffff, 0xffff, 1, 1]),
    repeated('ta9', [1, 0xffff, 1, 1]),
    repeated('ta10', [1, 1, 1, 1]),
    'scatter.pc ta8, ta9, ta10',
  ],
};

test.each([
  ...Object.entries(ILLEGAL).map((entry) => ['illegal-instruction', ...entry]),
  ...Object.entries(FAULTS).map((entry) => ['memory', ...entry]),
])('%s: %s', (kind, reason, lines) => {
  const trap = trapOf(() => loaded(machine, ...lines).run());
  expect([trap?.kind, trap?.reason]).toEqual([kind, expect.stringContaining(reason)]);
  expect(trap.site.instruction).toContain(`sg.${lines.at(-1).split(' ')[0]} `);
});

test.each(Object.entries(TOO_MUCH))('%s of a huge size is refused', (_, lines) => {
  expect(() => loaded(machine, ...lines).run()).toThrow(
    /takes [\d.e+]+ [a-z ]+, but Lanewise allows one instruction 2\^/,
  );
});

test('a loop of large instructions can be paused', () => {
  loaded(machine, tensor('ta8', [1, 32, 256, 256]), 'again: cp ta8, ca0', 'j again');
  const { reason, steps } = machine.run({ maxSteps: 200, shouldPause: () => true });
  expect([reason, steps < 40]).toEqual(['paused', true]);
});

test.each([undefined, [0, 9, 3, 1]])(
  'a store that faults part of the way writes nothing (strides %j)',
  (strides) => {
    const address = DATA + DATA_BYTES - 17;
    loaded(
      machine,
      SMALL,
      'not ta8, ca0',
      tensor('ga0', [1, 2, 3, 3], 'int8', { address, strides }),
      'ls.st ga0, ta8',
    );
    expect(trapOf(() => machine.run()).kind).toBe('memory');
    expect(machine.memory.read(address, 17)).toEqual(new Uint8Array(17));
  },
);

test('only the rows that a gather names need to exist', () => {
  const table = tensor('ga0', [1, 1, 0xffff, 4096], 'int32');
  loaded(
    machine,
    table,
    tensor('ta8', [1, 1, 1, 4096], 'int32', { address: 16 }),
    tensor('ta9', [1, 1, 1, 1]),
    set('cfgcr ca1,', constantWord('int8', 2)),
    'cp ta9, ca1',
    'ls.hgather ta8, ga0, ta9, 0',
  );
  machine.memory.write(DATA + 2 * 4 * 4096, Uint8Array.of(7, 8));
  machine.run();
  expect([...machine.registers.bytes('lane0').subarray(16, 19)]).toEqual([7, 8, 0]);
});

test('with a descriptor damaged, each instruction runs, or traps and changes nothing', () => {
  const random = new Random('damage');
  const outcomes = { ran: 0, trapped: 0 };
  for (const mnemonic of Array(DEPTH).fill(Object.keys(MODELS)).flat()) {
    const { setUp, use, locals, globals } = stage(mnemonic, random, true);
    loaded(machine, ...setUp, ...use.slice(0, -1), 'last:', use.at(-1));
    machine.memory.map(MAIN.start, MAIN.size);
    machine.addBreakpoint('last');
    machine.run();
    machine.registers.set('lane0', random.bytes(512));
    const { register } = random.pick([...locals, ...globals]);
    const damage = random.pick([
      1n << BigInt(random.below(256)),
      1n << BigInt(64 + random.below(64)),
      random.bits(256),
    ]);
    machine.registers.set(register, machine.registers.get(register) ^ damage);
    const state = () =>
      Buffer.concat([machine.registers.bytes('lane0'), machine.memory.read(MAIN.start, MAIN.size)]);
    const before = state();
    const trap = trapOf(() => machine.run());
    outcomes[trap ? 'trapped' : 'ran']++;
    if (trap) expect(state().equals(before), trap.message).toBe(true);
  }
  expect(Math.min(outcomes.ran, outcomes.trapped)).toBeGreaterThan(10);
});
