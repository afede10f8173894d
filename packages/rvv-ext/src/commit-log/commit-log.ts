import { bytesToValue, hex, type Machine, type MemoryEvent } from '@lanewise/toolkit/isa';
import { hartOf } from '../cpu.ts';
import { PRIVILEGE, privilegeOf, sm } from '../extensions/sm/index.ts';
import { isLinuxProgram } from '../platform/bare-metal.ts';
import { Accesses } from './accesses.ts';
import { type Running, Writes } from './writes.ts';

/** In hardware these always trap, and Spike logs no instruction that does. */
const ALWAYS_TRAPS = /^(ecall|(c\.)?ebreak)$/;

/**
 * Gives each instruction as the line that Spike's `--log-commits` prints. Returns a function that ends the log.
 * @example const stop = logCommits(machine, (line) => console.log(line));
 */
export function logCommits(machine: Machine, listener: (line: string) => void): () => void {
  const hart = hartOf(machine);
  const writes = new Writes(hart);
  const known = new Map<bigint, Running>();
  let current: { running: Running; start: string; accesses: Accesses; trapsBefore: number } | undefined;

  function decode(address: number): Running {
    const length = machine.memory.read(address, 1)[0] % 4 === 3 ? 4 : 2;
    const word = bytesToValue(machine.memory.read(address, length));
    const cached = known.get(word);
    if (cached) return cached;
    const instruction = machine.instructionAt(address);
    const { mnemonic = '', fields = {} } = instruction ?? {};
    const bytes = machine.memory.read(address, instruction?.length ?? length);
    const running = { mnemonic, fields, word: bytesToValue(bytes), length: bytes.length };
    if (bytes.length === length) known.set(word, running);
    return running;
  }

  function report(hasFinished: boolean): void {
    if (!current) return;
    const { running, start, accesses, trapsBefore } = current;
    current = undefined;
    const hasTrapped = ALWAYS_TRAPS.test(running.mnemonic) || hart.stateOf(sm).trapsTaken !== trapsBefore;
    // A store to tohost can end the program, and a vector access that faults has done part of its work.
    const isLogged = hasFinished ? !hasTrapped : accesses.hasCommanded || accesses.isVector;
    if (isLogged) listener([start, ...writes.entries(running), ...accesses.entries()].join(' '));
  }

  const removeHooks = machine.addHooks({
    before({ address }) {
      report(false);
      const running = decode(address);
      const privilege =
        machine.program && isLinuxProgram(machine.program) ? PRIVILEGE.user : privilegeOf(hart);
      const start = `core   0: ${privilege} ${hex(address, hart.xlen / 4)} (${hex(running.word, 2 * running.length)})`;
      current = {
        running,
        start,
        accesses: new Accesses(hart, running),
        trapsBefore: hart.stateOf(sm).trapsTaken,
      };
      writes.start(running);
    },
    memory: (access: MemoryEvent) => current?.accesses.add(access),
    after: () => report(true),
  });
  return () => {
    removeHooks();
    report(false);
    hart.onWrite = undefined;
  };
}
