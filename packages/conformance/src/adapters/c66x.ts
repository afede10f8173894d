import { target } from '@lanewise/c66x';
import { type ControlRegisters, callIntrinsic, controlRegisters } from '@lanewise/c66x/intrinsics';
import type { Adapter } from '../adapter.ts';
import { machineSubject } from './machine-subject.ts';

const INTRINSIC_REGISTERS = Object.keys(controlRegisters) as (keyof ControlRegisters)[];

export const adapter: Adapter = {
  open(config, engine) {
    const subject = machineSubject(target, config, engine);
    return {
      ...subject,
      // A case sets and checks the machine's control registers, so the intrinsic borrows those.
      call(name, args) {
        for (const register of INTRINSIC_REGISTERS) {
          controlRegisters[register] = new DataView(subject.readRegister(register).buffer).getUint32(0, true);
        }
        const result = callIntrinsic(name, args);
        for (const register of INTRINSIC_REGISTERS)
          subject.writeRegister(register, BigInt(controlRegisters[register]));
        return result;
      },
    };
  },
};
