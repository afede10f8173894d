import { STACK_TOP, testStructuredPrograms } from '../../../test/support/engines.ts';
import { assemble, createMachine } from '../src/index.ts';

function work(random) {
  const [z, x, y] = [0, 0, 0].map(() => `r${random.below(4)}`);
  return random.pick([
    `mult r12, ${x}, ${y}; addu ${z}, r12, r16`,
    `rotli r12, ${x}, ${1 + random.below(31)}; xor ${z}, ${z}, r12; addu ${z}, ${z}, r16`,
    `cmphs ${x}, ${y}; addc ${z}, ${z}, r16`,
    `vdupg.32 vr1, ${x}; vadd.u32 vr0, vr0, vr1; vmfvr.u32 r12, vr0, 1; addu ${z}, ${z}, r12`,
    `st.w ${x}, (r21, ${4 * random.below(4)}); ld.w r12, (r21, ${4 * random.below(4)}); addu ${z}, ${z}, r12`,
  ]);
}

const COUNTERS = ['r19', 'r4', 'r20'];

// r16 is the clock, r17 the phase, and r13 the pointer.
const dialect = {
  work,
  upset: (random) =>
    random.pick(['vadd.f32 vr3, vr2, vr2', 'vclz.32 vr0, vr0', 'vcnt1.8 vr1, vr0; vadd.u32 vr0, vr0, vr1']),
  sense: 'vadd.u32 vr4, vr4, vr0; vadd.u32 vr4, vr4, vr1',
  branch: (random, label) =>
    random.pick([`bt ${label}`, `bf ${label}`, `andi r12, r${random.below(4)}, 2; bez r12, ${label}`]),
  add: (amount) => `addi32 r0, r0, ${amount}`,
  trap: 'ld32.w r0, (r22)',
  tick: 'mov sp, r21; addi r16, r16, 1',
  phase: (shift, mask) => `lsri r17, r16, ${shift}; andi r17, r17, ${mask}`,
  unlessPhaseIsZero: (label) => `bnez r17, ${label}`,
  lookUp: (table) => `grs r13, ${table}; ldr.w r13, (r13, r17 << 2)`,
  storePointer: (label) => `grs r18, ${label}; st.w r13, (r18)`,
  jumpToPointer: 'jmp r13',
  callPointer: 'jsr r13',
  jump: (label) => `br ${label}`,
  call: (label) => `bsr ${label}`,
  returns: ['rts', 'mov r18, lr; mov lr, r0; jmp r18', 'push lr; mov lr, r0; pop lr', 'jsr lr'],
  setLink: (label) => `grs lr, ${label}`,
  addFourToLink: 'addi lr, lr, 4',
  enter: 'push r4, lr',
  leave: 'ld.w r4, (sp); ld.w lr, (sp, 4); addi sp, sp, 8',
  setCounter: (counter, value) => `movi ${COUNTERS[counter]}, ${value}`,
  countDown: (counter, label) =>
    `subi ${COUNTERS[counter]}, ${COUNTERS[counter]}, 1; bnez ${COUNTERS[counter]}, ${label}`,
};

testStructuredPrograms({
  createMachine,
  assemble,
  dialect,
  programs: 2,
  registers: { r1: 77, r21: STACK_TOP, vr2: new Float32Array(4).fill(Number.NaN) },
});
