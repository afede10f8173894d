import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DATA, DEPTH } from '../../../test/support/cases.ts';
import { enginesOf, loadWithData, STACK_TOP, testStructuredPrograms } from '../../../test/support/engines.ts';
import { assemble, createMachine } from '../src/index.ts';

const CONDITIONS = 'eq ne hs lo mi pl vs vc hi ls ge lt gt le'.split(' ');
const SETTERS = ['adds', 'subs', 'ands', 'bics', 'adcs', 'sbcs', 'ccmp', 'ccmn'];

function setFlags(random, mnemonic, width, [d, n, m]) {
  return mnemonic.startsWith('cc')
    ? `${mnemonic} ${width}${n}, ${width}${m}, #${random.below(16)}, ${random.pick(CONDITIONS)}`
    : `${mnemonic} ${width}${d}, ${width}${n}, ${width}${m}`;
}

function work(random) {
  const [d, n, m] = [0, 0, 0].map(() => random.below(4));
  return random.pick([
    `madd x${d}, x${n}, x${m}, x19`,
    `eor x${d}, x${d}, x${n}, ror #${1 + random.below(63)}; add x${d}, x${d}, x19`,
    `${setFlags(random, random.pick(SETTERS), random.pick(['w', 'x']), [4, n, m])}; add x${d}, x${d}, x4`,
    `csinc x4, x${n}, x${m}, ${random.pick(CONDITIONS)}; add x${d}, x${d}, x4`,
    `dup v1.4s, w${n}; add v0.4s, v0.4s, v1.4s; umov w4, v0.s[1]; add x${d}, x${d}, x4`,
    'scvtf d2, x19; fdiv d2, d2, d8; fmadd d3, d2, d8, d3',
    `str x${n}, [x25, #${8 * m}]; ldr x4, [x25, #${8 * d}]; add x${d}, x${d}, x4`,
  ]);
}

// x19 is the clock, x20 the phase, x16 the pointer, and x21 to x23 the counters.
const dialect = {
  work,
  upset: (random) =>
    random.pick([
      'and x4, x19, #3; lsl x4, x4, #22; msr fpcr, x4',
      'msr fpcr, xzr',
      'msr fpsr, xzr',
      'smstart za',
      'smstop za',
      'smstart sm; incb x0; smstop sm; fmov d8, #3.0',
      'fadd d4, d9, d8',
      'mrs x4, nzcv; add x0, x0, x4',
      'lsl x4, x19, #28; msr nzcv, x4',
      'crc32x w1, w1, x0',
    ]),
  sense: 'scvtf d2, x19; fdiv d2, d2, d8; fadd d3, d3, d2; incb x0; adc x1, x1, x4',
  branch: (random, label) =>
    random.pick([`b.${random.pick(CONDITIONS)} ${label}`, `tbz x${random.below(4)}, #1, ${label}`]),
  add: (amount) => `add x0, x0, #${amount}`,
  trap: 'ldr x0, [x26]',
  tick: 'mov sp, x25; add x19, x19, #1',
  phase: (shift, mask) => `ubfx x20, x19, #${shift}, #${Math.log2(mask + 1)}`,
  unlessPhaseIsZero: (label) => `cbnz x20, ${label}`,
  lookUp: (table) => `adr x16, ${table}; ldr w16, [x16, x20, lsl #2]`,
  storePointer: (label) => `adr x17, ${label}; str w16, [x17]`,
  jumpToPointer: 'br x16',
  callPointer: 'blr x16',
  jump: (label) => `b ${label}`,
  call: (label) => `bl ${label}`,
  returns: ['ret', 'br x30', 'mov x17, x30; mov x30, x0; ret x17', 'blr x30'],
  setLink: (label) => `adr x30, ${label}`,
  addFourToLink: 'add x30, x30, #4',
  enter: 'stp x22, x30, [sp, #-16]!',
  leave: 'ldp x22, x30, [sp], #16',
  setCounter: (counter, value) => `mov x${21 + counter}, #${value}`,
  countDown: (counter, label) =>
    counter === 1
      ? `subs x22, x22, #1; b.ne ${label}`
      : `sub x${21 + counter}, x${21 + counter}, #1; cbnz x${21 + counter}, ${label}`,
};

testStructuredPrograms({
  createMachine,
  assemble,
  config: { vl: 256, svl: 128 },
  dialect,
  programs: 3,
  registers: { x1: 77, x25: STACK_TOP, d8: Float64Array.of(3), d9: Float64Array.of(Number.NaN) },
});

/** Each side of every edge of a signed or an unsigned number. */
function edgeValues(bits, random) {
  const half = 1n << BigInt(bits - 1);
  const values = [0n, 1n, 2n, -1n, -2n, half - 1n, half, half + 1n, half >> 1n, random.bits(bits)];
  // What lies above a W register must not count.
  return values.map((value) => BigInt.asUintN(bits, value) | (random.bits(64 - bits) << BigInt(bits)));
}

/** Stores one bit for each condition. Some are read by a branch, so later ones are read after joins. */
function record(random) {
  const readers = CONDITIONS.map((condition, bit) =>
    random.chance(0.7)
      ? `cset w4, ${condition}; orr w5, w5, w4, lsl #${bit}`
      : `b.${condition} 9f; orr w5, w5, #${1 << bit}; 9:`,
  );
  return ['mov w5, #0', ...readers, 'strh w5, [x11], #2'].join('\n');
}

/** Ways from the instruction that sets the flags to those that read them. `other` sets them too. */
const PATHS = {
  'straight on': (set, _other, read) => `${set}; ${read}`,
  'after other flags': (set, other, read) => `${other}; ${set}; ${read}`,
  'across a join with itself': (set, _other, read) => `tbz x12, #0, 2f; ${set}; b 3f; 2: ${set}; 3: ${read}`,
  'across a join with other flags': (set, other, read) => `${set}; tbz x12, #0, 2f; ${other}; 2: ${read}`,
  'round the loop': (set, _other, read) => `${read}; ${set}`,
  'into an inner loop': (set, other, read) =>
    `${set}; mov x6, #2; 2: ${read}; ${other}; sub x6, x6, #1; cbnz x6, 2b`,
  'out of a callee': (set, other, read) => `${other}; bl 2f; b 3f; 2: ${set}; ret; 3: ${read}`,
  'through the reference engine': (set, other, read) =>
    `${set}; mrs x7, nzcv; ${other}; msr nzcv, x7; ${read}`,
};

const pairs = [0, 2].map((threshold) => enginesOf(createMachine, {}, threshold));
const RESULTS = DATA.start + DATA.size / 2;

test.each(SETTERS)('every condition after %s is the same on both engines', (mnemonic) => {
  const random = new Random(mnemonic);
  const cases = [32, 64].flatMap((bits) =>
    Object.entries(PATHS).map(([name, path]) => ({ bits, name, path })),
  );
  for (const { bits, name, path } of Array.from({ length: DEPTH }, () => cases).flat()) {
    const values = edgeValues(bits, random);
    const operands = BigUint64Array.from(values.flatMap((a) => values.flatMap((b) => [a, b])));
    const set = setFlags(random, mnemonic, bits === 32 ? 'w' : 'x', [2, 0, 1]);
    const other = setFlags(random, random.pick(SETTERS), random.pick(['w', 'x']), [3, 1, 0]);
    const { code } = assemble(`
        mov x10, #${DATA.start}; mov x11, #${RESULTS}; mov x12, #${operands.length / 2}
      1:ldp x0, x1, [x10], #16
        ${path(set, other, record(random))}
        sub x12, x12, #1; cbnz x12, 1b`);
    const engines = random.pick(pairs);
    engines.both((machine) => {
      loadWithData(machine, code);
      machine.memory.write(DATA.start, new Uint8Array(operands.buffer));
    });
    const what = `'${set}' ${name}, with '${other}'`;
    expect(engines.run(100_000), what).toMatchObject({ ending: 'end', differences: [] });
    expect(engines.jit.statistics.byReference.get('csinc') ?? 0, what).toBeLessThan(operands.length);
  }
});
