import { type Operand, Trap, tabulate } from '@lanewise/toolkit/isa';
import { type Hart, illegal } from '../../cpu.ts';
import { alias, type Definition, INPUT_ONLY, instruction } from '../../define.ts';
import { isSemihostingCall, semihost } from '../../platform/semihosting.ts';
import { X } from '../../state.ts';
import { sm } from '../sm/index.ts';
import { CAUSE } from '../sm/traps.ts';

const ACCESS_KINDS = 'iorw';

/** Some of the letters `iorw`, in that order, or 0. */
function accessSetOperand(field: string): Operand {
  const bitOf = (letter: string): number => 0b1000 >> ACCESS_KINDS.indexOf(letter);
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const letters = parser.match(/(?=[iorw])(i?o?r?w?)\b|0\b/iy);
      if (!letters) return parser.expected("some of the letters 'iorw'");
      const set = [...(letters[1] ?? '').toLowerCase()].reduce((all, letter) => all | bitOf(letter), 0);
      return parser.set(field, set, at);
    },
    print: (fields) => [...ACCESS_KINDS].filter((letter) => fields[field] & bitOf(letter)).join('') || '0',
  };
}

/** For instructions that only order accesses, which one hart cannot observe. */
export const NO_EFFECT = { run(): void {}, translate(): void {} };

const SYSTEM_CALL_ARGUMENTS = 6;

function environmentCall(hart: Hart): void {
  const traps = hart.stateOf(sm);
  if (traps.hasHandler) {
    traps.enter(traps.isUser ? CAUSE.userCall : CAUSE.machineCall, 0);
    return;
  }
  const number = hart.x(hart.plan.has('e') ? X.t0 : X.a7);
  const args = tabulate(SYSTEM_CALL_ARGUMENTS, (i) => hart.x(X.a0 + i));
  hart.setX(X.a0, hart.system.syscall(Number(number), args));
}

function breakpoint(hart: Hart): void {
  const traps = hart.stateOf(sm);
  if (isSemihostingCall(hart)) semihost(hart);
  else if (traps.hasHandler) traps.enter(CAUSE.breakpoint, hart.pc);
  else
    throw new Trap(
      'breakpoint',
      'the program stopped itself, as __builtin_trap() or a failed assertion does',
    );
}

export function unimplemented(): never {
  throw illegal('it marks code that must never run, as __builtin_trap() does');
}

export function systemInstructions(): Definition[] {
  return [
    // The manual has hardware treat unknown fence modes and registers as an ordinary fence.
    instruction('fence <pred>, <succ>', '.... pred[3:0] succ[3:0] ..... 000 ..... 0001111', {
      summary: 'Order memory accesses',
      operands: { pred: accessSetOperand('pred'), succ: accessSetOperand('succ') },
      ...NO_EFFECT,
    }),
    alias('fence', '0000 1111 1111 00000 000 00000 0001111'),
    alias('fence.tso', '1000 0011 0011 00000 000 00000 0001111'),
    alias('pause', '0000 0001 0000 00000 000 00000 0001111', INPUT_ONLY),
    instruction('ecall', '0*12 00000 000 00000 1110011', {
      summary: 'Call the trap handler, or Linux if there is none',
      run: environmentCall,
    }),
    instruction('ebreak', '0*11 1 00000 000 00000 1110011', {
      summary: 'Breakpoint, or a semihosting call',
      run: breakpoint,
    }),
    alias('scall', '0*12 00000 000 00000 1110011', INPUT_ONLY),
    alias('sbreak', '0*11 1 00000 000 00000 1110011', INPUT_ONLY),
  ];
}
