import { describe } from 'vitest';
import { STACK_TOP, testStructuredPrograms } from '../../../test/support/engines.ts';
import { assemble, createMachine } from '../src/index.ts';

function work(random) {
  const [d, n, m] = [0, 0, 0].map(() => `a${random.below(4)}`);
  return random.pick([
    `mul a4, ${n}, ${m}; add ${d}, a4, s1`,
    `srli a4, ${n}, ${1 + random.below(31)}; xor ${d}, ${d}, a4; add ${d}, ${d}, s1`,
    `sltu a4, ${n}, ${m}; add ${d}, ${d}, a4`,
    `vadd.vx v4, v4, ${n}; vmv.x.s a4, v4; add ${d}, ${d}, a4`,
    'fcvt.d.w fa0, s1; fdiv.d fa0, fa0, fs0; fmadd.d fa1, fa0, fs0, fa1',
    `sw ${n}, ${4 * random.below(4)}(s6); lw a4, ${4 * random.below(4)}(s6); add ${d}, ${d}, a4`,
  ]);
}

const uncompressed = (text) => `.option push; .option norvc; ${text}; .option pop`;

/** s1 is the clock, s2 the phase, t1 the pointer, and s3 to s5 the counters. */
function dialectFor(xlen) {
  const size = xlen === 32 ? 'w' : 'd';
  return {
    work,
    upset: (random) =>
      random.pick([
        'andi a4, s1, 3; fsrm a4',
        'fsrmi 0',
        'fsflagsi 0',
        `vsetvli a4, zero, ${random.pick(['e8, m1', 'e32, m2'])}, ta, ma; add a0, a0, a4`,
        'andi a4, s1, 3; vsetvli zero, a4, e16, m1, tu, mu',
        'andi a4, s1, 8; vsetvl a4, s1, a4',
        'fadd.d fa2, fs1, fs0',
        'rdinstret a4; add a1, a1, a4',
      ]),
    sense: 'fcvt.d.w fa0, s1; fdiv.d fa0, fa0, fs0; fadd.d fa1, fa1, fa0; vadd.vx v4, v4, a1; add a1, a1, a4',
    branch: (random, label) =>
      random.pick([`bltu a0, a${1 + random.below(3)}, ${label}`, `andi a4, a0, 2; beqz a4, ${label}`]),
    add: (amount) => uncompressed(`addi a0, a0, ${amount}`),
    trap: 'lw a0, 0(zero)',
    tick: 'mv sp, s6; addi s1, s1, 1',
    phase: (shift, mask) => `srli s2, s1, ${shift}; andi s2, s2, ${mask}`,
    unlessPhaseIsZero: (label) => `bnez s2, ${label}`,
    lookUp: (table) => `lla t1, ${table}; slli t2, s2, 2; add t1, t1, t2; lw t1, 0(t1)`,
    storePointer: (label) => `lla t2, ${label}; sw t1, 0(t2)`,
    jumpToPointer: 'jr t1',
    callPointer: 'jalr t1',
    jump: (label) => `j ${label}`,
    call: (label) => (label.endsWith('0') ? `call ${label}` : `jal ${label}`),
    returns: ['ret', 'mv t2, ra; jr t2', 'mv t0, ra; mv ra, a0; jr t0', 'jalr ra', 'jalr t0, 0(ra)'],
    setLink: (label) => `lla ra, ${label}`,
    addFourToLink: 'addi ra, ra, 4',
    enter: `addi sp, sp, -16; s${size} s4, 0(sp); s${size} ra, 8(sp)`,
    leave: `l${size} s4, 0(sp); l${size} ra, 8(sp); addi sp, sp, 16`,
    setCounter: (counter, value) => `li s${3 + counter}, ${value}`,
    countDown: (counter, label) =>
      `addi s${3 + counter}, s${3 + counter}, -1; bnez s${3 + counter}, ${label}`,
  };
}

describe.each([32, 64])('RV%i', (xlen) => {
  testStructuredPrograms({
    createMachine,
    assemble,
    config: { isa: `rv${xlen}gcv` },
    dialect: dialectFor(xlen),
    programs: 1,
    registers: {
      a1: 77,
      s6: STACK_TOP,
      fs0: Float64Array.of(3),
      fs1: Float64Array.of(Number.NaN),
      vtype: 0,
      vl: 4,
    },
  });
});
