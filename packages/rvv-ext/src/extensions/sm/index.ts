import { type Hart, illegal } from '../../cpu.ts';
import { defineExtension, type Extension, instruction } from '../../define.ts';
import { machineCsrs } from './csrs.ts';
import { MACHINE_WORDS, MachineMode } from './traps.ts';

export { statusField } from './csrs.ts';

/** @internal */
export const PRIVILEGE = { user: 0, machine: 3 } as const;

/** @internal */
export function privilegeOf(hart: Hart): number {
  return hart.stateOf(sm).isUser ? PRIVILEGE.user : PRIVILEGE.machine;
}

export const sm: Extension<object, number, MachineMode> = defineExtension({
  name: 'sm',
  summary: 'Enough of machine mode for bare-metal start-up code',
  ratified: '1.12',
  layout: (planner) => planner.reserve(8 * MACHINE_WORDS.length),
  state: (hart, offset) => new MachineMode(hart, offset),
  csrs: (_, plan) => machineCsrs(plan, (hart) => hart.stateOf(sm)),
  instructions: () => [
    instruction('mret', '0011000 00010 00000 000 00000 1110011', {
      summary: 'Return from a trap handler',
      run(hart) {
        const traps = hart.stateOf(sm);
        if (!traps.isUser) traps.leave();
        else if (traps.hasHandler) traps.enterAsIllegal();
        else throw illegal('the hart is in user mode');
      },
    }),
    instruction('wfi', '0001000 00101 00000 000 00000 1110011', {
      summary: 'Wait for an interrupt; there are none, so it goes on at once',
      run() {},
      translate() {},
    }),
  ],
});
