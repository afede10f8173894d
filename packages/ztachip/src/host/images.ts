// What C code holds in place of pcore machine code: images, operator ids and launch words.

import { hex, LanewiseError } from '@lanewise/toolkit/isa';
import type { Operator, PcoreProgram } from '../pcore/program.ts';

/** An image has the hardware's layout, but its one instruction is this mark and the program's number. */
const IMAGE_MARK = 0x4c57;
export const INSTRUCTION_WORDS = 8;

/** An operator's id has its address from bit 4 up, and in its low bits the globals that it uses. */
const ID_ADDRESS_SHIFT = 4;
const ADDRESSES = 2 ** 11;

/** The fields of a launch word, as the lowest bit and the width. */
const LAUNCH_FIELDS = {
  address: [7, 11],
  pcores: [18, 5],
  lockstep: [23, 1],
  globals: [24, 2],
  threads: [26, 4],
} as const;

export interface Target {
  readonly program: PcoreProgram;
  readonly operator: Operator;
}

/** The pcore programs of one application. Addresses are unique among them, so a stale image is noticed. */
export class Images {
  readonly programs: PcoreProgram[] = [];
  /** By address, less one. */
  private readonly targets: Target[] = [];

  imageOf(program: PcoreProgram): number[] {
    if (!this.programs.includes(program)) this.programs.push(program);
    const code = new Array(INSTRUCTION_WORDS).fill(0);
    code.splice(0, 2, IMAGE_MARK, this.programs.indexOf(program));
    return [
      2 * code.length,
      ...code,
      2 * program.literals.length,
      ...program.literals.map((it) => it & 0xffff),
    ];
  }

  programOf([mark, number]: Int16Array): PcoreProgram {
    if (mark === IMAGE_MARK && this.programs[number]) return this.programs[number];
    throw new LanewiseError(
      'this is not a zta_pcore_img; Lanewise compiles .p files, and cannot load a binary image',
    );
  }

  idOf(program: PcoreProgram, name: string): number {
    const operator = program.operator(name);
    const address =
      this.targets.findIndex((it) => it.operator === operator) + 1 ||
      this.targets.push({ program, operator });
    if (address >= ADDRESSES)
      throw new LanewiseError(`an application can take the ids of ${ADDRESSES - 1} operators`);
    return (address << ID_ADDRESS_SHIFT) | (2 ** operator.globals.length - 1);
  }

  targetOfId(id: number): Target {
    const target = this.targets[(id >>> ID_ADDRESS_SHIFT) - 1];
    if (target) return target;
    throw new LanewiseError(`${hex(id >>> 0)} is not the id of an operator; $class::name gives one`);
  }

  decodeLaunch(word: number): Target & { pcores: number; threads: number; lockstep: boolean } {
    const field = (name: keyof typeof LAUNCH_FIELDS): number =>
      (word >>> LAUNCH_FIELDS[name][0]) % 2 ** LAUNCH_FIELDS[name][1];
    const target = this.targets[field('address') - 1];
    if (!target || word % 2 ** LAUNCH_FIELDS.address[0] !== LAUNCH_OPCODE) {
      throw new LanewiseError(
        `${hex(word >>> 0)} is not from ztaBuildKernelFunc; an operator's id needs a pcore count`,
      );
    }
    const { program, operator } = target;
    return {
      program,
      operator,
      pcores: field('pcores') + 1,
      threads: field('threads') + 1,
      lockstep: field('lockstep') === 1,
    };
  }
}

const LAUNCH_OPCODE = 4;

/** `ztaBuildKernelFunc`. */
export function launchWord(id: number, pcores: number, threads: number): number {
  const fields = {
    address: id >>> ID_ADDRESS_SHIFT,
    pcores: pcores - 1,
    lockstep: 1,
    globals: id & 3,
    threads: threads - 1,
  };
  return Object.entries(LAUNCH_FIELDS).reduce(
    (word, [name, [lowest]]) => word + (fields[name as keyof typeof fields] << lowest),
    LAUNCH_OPCODE,
  );
}
