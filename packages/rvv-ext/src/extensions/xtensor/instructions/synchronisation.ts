import type { Definition } from '../../../define.ts';
import { numberOperand } from '../../../syntax/operands.ts';
import { portOf } from '../cluster.ts';
import { controlFrame, spelled } from '../forms.ts';
import { MESSAGE, unpack } from '../words.ts';

/** On a hart that runs alone, none of these does anything. */
export function synchronisation(): Definition[] {
  return [
    spelled('sync.i <rs1>, <engine>', controlFrame(16, 'rs1', 'engine[4:0]'), {
      summary: 'Wait for earlier tensor instructions, which have always finished here',
      operands: { engine: numberOperand('engine', 'the engine') },
      run() {},
    }),
    spelled('msgsend <rs1>', controlFrame(17, 'rs1', '00000'), {
      summary: 'Send a message, for a number of harts to wait for',
      run: (hart, { rs1 }) => portOf(hart.memory)?.send(unpack(MESSAGE, hart.x(rs1))),
    }),
    spelled('msgwait <rs1>', controlFrame(18, 'rs1', '00000'), {
      summary: 'Wait until a message has been sent a number of times',
      run(hart, { rs1 }) {
        const port = portOf(hart.memory);
        if (!port || port.tryWait(unpack(MESSAGE, hart.x(rs1)))) return;
        hart.nextPc = hart.pc;
        hart.system.endSlice();
      },
    }),
  ].flat();
}
