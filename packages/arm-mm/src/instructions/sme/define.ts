import { MODE } from '../../state.ts';
import { type ArmForm, type Details, instruction } from '../define.ts';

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
