import {
  alias,
  instruction as defineInstruction,
  type Form,
  type FormGroup,
  type InstructionDetails,
} from '@lanewise/toolkit/isa';
import type { Feature } from '../config.ts';
import type { ArmCpu } from '../cpu.ts';
import { MODE } from '../state.ts';
import type { ArmTranslator } from '../translator.ts';

export type ArmForm = Form<ArmCpu, ArmTranslator>;

export type ArmGroup = FormGroup<ArmCpu, ArmTranslator>;

export interface Details extends InstructionDetails<ArmCpu, ArmTranslator> {
  readonly feature?: Feature | readonly Feature[];
}

export const instruction: (syntax: string, bits: string, details: Details) => ArmForm = defineInstruction;

export { alias };

/** For an alias that the assembler accepts but the disassembler never prints. */
export const INPUT_ONLY = { preferred: false } as const;

/** `value` as `width` pattern bits. */
export function binary(value: number, width: number): string {
  return value.toString(2).padStart(width, '0');
}

/** The `illegalIn` of AdvSIMD and of the SVE instructions that streaming mode lacks. */
export function illegalWhenStreaming(mode: number): string | undefined {
  return mode & MODE.streaming
    ? 'it is not allowed in streaming mode (there is no FEAT_SME_FA64)'
    : undefined;
}
