import { areEqual, bytesToValue, hex, LanewiseError } from '@lanewise/toolkit/isa';
import { target } from '@lanewise/xuantie';
import { findIntrinsic, type InstructionCall } from '@lanewise/xuantie/intrinsics';
import type { Adapter, JitWork, Subject } from '../adapter.ts';
import { machineSubject } from './machine-subject.ts';

const VECTOR_BITS = 128n;
const WORD_BITS = 32n;

/** Runs single instructions, and loads one only when it differs from the last. */
function instructionRunner(
  subject: Subject,
): (call: InstructionCall, fcr: bigint, fillMemory: () => void) => bigint {
  let loaded: { assembly: string; start: bigint } | undefined;
  const work: JitWork = { translated: 0, byReference: {} };
  return ({ assembly, registers, results }, fcr, fillMemory) => {
    if (loaded?.assembly !== assembly) {
      subject.reset(assembly);
      loaded = { assembly, start: bytesToValue(subject.readRegister('pc')) };
    }
    const values = { ...registers, fcr, pc: loaded.start };
    for (const [name, value] of Object.entries(values)) subject.writeRegister(name, value);
    fillMemory();
    subject.run?.(work);
    const bits = results[0]?.startsWith('v') ? VECTOR_BITS : WORD_BITS;
    return results.reduceRight((all, name) => (all << bits) | bytesToValue(subject.readRegister(name)), 0n);
  };
}

/**
 * A call case checks the intrinsic, and also its instruction on the chosen engine. That runs on a second
 * machine, so that what the case sees is the intrinsic's work alone.
 */
export const adapter: Adapter = {
  open(config, engine) {
    const subject = machineSubject(target, config, engine);
    const second = machineSubject(target, config, engine);
    const runInstruction = instructionRunner(second);
    const read = (from: Subject, address: number, size: number): Uint8Array =>
      from.readMemory?.(hex(address), size) as Uint8Array;

    return {
      ...subject,
      call(name, args) {
        const intrinsic = findIntrinsic(name);
        const fcr = bytesToValue(subject.readRegister('fcr'));
        const touched: { address: number; before: Uint8Array; after: Uint8Array }[] = [];
        const bytes = (address: number, size: number): Uint8Array => {
          const before = read(subject, address, size);
          const after = before.slice();
          touched.push({ address, before, after });
          return after;
        };
        const result = intrinsic.evaluate(args, { fcr: Number(fcr), memory: { bytes } });
        for (const { address, after } of touched) subject.writeMemory?.(hex(address), after);

        const call = intrinsic.instructionFor?.(args);
        if (!call) return result;
        const fillMemory = (): void => {
          for (const { address, before } of touched) second.writeMemory?.(hex(address), before);
        };
        const ofInstruction = runInstruction(call, fcr, fillMemory);
        const storesAgree = touched.every(({ address, after }) =>
          areEqual(read(second, address, after.length), read(subject, address, after.length)),
        );
        if (!storesAgree)
          throw new LanewiseError(`'${call.assembly}' and the intrinsic store different bytes`);
        if (ofInstruction === result) return intrinsic.result && result;
        throw new LanewiseError(
          `'${call.assembly}' gives ${hex(ofInstruction)}, but the intrinsic gives ${hex(result)}`,
        );
      },
    };
  },
};
