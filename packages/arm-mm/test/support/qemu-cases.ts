// Random cases of one instruction, run on the reference engine, for QEMU to run after it.

import { bytesToValue, Trap } from '@lanewise/toolkit/isa';
import { sampleForm } from '@lanewise/toolkit/testing';
import { createMachine, decode } from '../../src/index.ts';
import { instructionTable } from '../../src/instructions/index.ts';
import { checksum, IS_RECENT_QEMU, recordLayout } from './qemu-harness.ts';
import {
  accessesMemory,
  applyState,
  CODE,
  DATA,
  mapData,
  programOf,
  randomState,
  suitOperands,
} from './states.ts';

const MOST_ATTEMPTS = 1000;
const NEEDS_LONGER_VECTORS = /vectors? of at least|fewer than 4 slices/;
/** Every form fits in vectors of this many bytes. */
const LONG_ENOUGH = 64;

/** Keeps a case away from what is unpredictable, and from faults in QEMU; see docs/semantics.md. */
function avoidDisputes(state, text, random, vectorBytes) {
  const [predicate] = /\bp\d+/.exec(text) ?? [];
  if (text.startsWith('wrffr')) state.set(predicate, (1n << BigInt(random.below(vectorBytes))) - 1n);
  // QEMU 7.2 finds no element safe when two addresses are less than an element apart.
  const pointers = (/^while(rw|wr)/.test(text) && text.match(/x\d+/g)) || [];
  if (!IS_RECENT_QEMU) for (const name of pointers) state.set(name, state.get(name) & ~7n);
  const isGather = /\[.*z\d/.test(text);
  if (/^ld[fn]f1/.test(text) && !isGather) state.set(predicate, bytesToValue(state.get(predicate)) | 1n);
}

export class CaseRunner {
  constructor(svcr, vectorBytes) {
    this.svcr = svcr;
    this.vectorBytes = vectorBytes;
    this.layout = recordLayout(svcr, vectorBytes);
    this.machine = createMachine({ vl: 8 * vectorBytes, svl: 8 * vectorBytes, engine: 'reference' });
    this.machine.load(programOf(new Uint8Array(4)), { bare: true });
    mapData(this.machine);
    // On QEMU, something else is at this address.
    this.machine.memory.protect(CODE, 0x1000, { read: false, write: false, execute: true });
  }

  /** Runs a random instance of a form, trying again until its address is mapped. Some need longer vectors. */
  runRandom(form, random) {
    const { svcr, vectorBytes } = this;
    const pointers = accessesMemory(form);
    // QEMU leaves the inactive elements at the end of a loaded column as they were.
    const fixed = /^ld1. <slice>/.test(form.syntax) ? { V: 0 } : {};
    for (let attempt = 0; ; attempt++) {
      const { bytes: word } = sampleForm(instructionTable(), form, random, fixed);
      const { text } = decode(word);
      const state = randomState(random, { svcr, vectorBytes, syntax: text, pointers, ebf: IS_RECENT_QEMU });
      suitOperands(state, text, random);
      avoidDisputes(state, text, random, vectorBytes);
      try {
        return this.run({ word, text, state, wantsChecksum: pointers });
      } catch (error) {
        if (vectorBytes < LONG_ENOUGH && NEEDS_LONGER_VECTORS.test(error.message)) return undefined;
        if (!(error instanceof Trap && error.kind === 'memory' && attempt < MOST_ATTEMPTS)) throw error;
      }
    }
  }

  /** Adds the records from before and after the word runs. Memory carries over from case to case. */
  run(trial) {
    const { machine } = this;
    applyState(machine, trial.state);
    const record = this.record();
    machine.memory.write(CODE, trial.word);
    machine.pc = CODE;
    machine.step();
    const data = machine.memory.bytes(DATA.start, DATA.size, 'read');
    return { ...trial, record, ours: this.record(trial.wantsChecksum ? checksum(data) : undefined) };
  }

  /** The bytes of each register within a record. */
  registersIn(record) {
    let end = 0;
    return new Map(
      this.layout.map(([name, size]) => {
        end += size;
        return [name, record.subarray(end - size, end)];
      }),
    );
  }

  record(sum = new Uint8Array(8)) {
    const { registers } = this.machine;
    return Buffer.concat(this.layout.map(([name]) => (name === 'checksum' ? sum : registers.bytes(name))));
  }
}
