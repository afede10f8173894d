import type { ArmCpu } from '../../cpu.ts';
import { MODE } from '../../state.ts';
import { type ArmForm, type Details, instruction } from '../define.ts';
import { highRegister } from '../sve/define.ts';

function illegalOutsideStreaming(mode: number): string | undefined {
  return mode & MODE.streaming ? undefined : 'it needs streaming mode, which smstart turns on';
}

export function illegalWithoutZa(mode: number): string | undefined {
  return mode & MODE.za ? undefined : 'it needs ZA, which smstart turns on';
}

/** The `illegalIn` of instructions that use both Z registers and ZA. */
export function illegalWithoutStreamingZa(mode: number): string | undefined {
  return illegalOutsideStreaming(mode) ?? illegalWithoutZa(mode);
}

/** An SME2 instruction. Unless it says otherwise, it needs streaming mode but not ZA. */
export function sme2(syntax: string, bits: string, details: Details): ArmForm {
  return instruction(syntax, bits, { feature: 'sme2', illegalIn: illegalOutsideStreaming, ...details });
}

/** An instruction that uses both Z registers and ZA. It is SME's unless it says otherwise. */
export function onZa(syntax: string, bits: string, details: Details): ArmForm {
  return instruction(syntax, bits, { feature: 'sme', illegalIn: illegalWithoutStreamingZa, ...details });
}

export const FIRST_SLICE_SELECT = 12;

/** W12 to W15, in the field `s`. */
export const SLICE_SELECT = highRegister('s', 'w', FIRST_SLICE_SELECT, 4);

/** The select register plus an offset, among `count` choices. */
export function selected(cpu: ArmCpu, s: number, offset: number, count: number): number {
  return (Number(cpu.x(FIRST_SLICE_SELECT + s, 32)) + offset) % count;
}
