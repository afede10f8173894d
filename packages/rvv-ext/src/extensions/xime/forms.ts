import type { Fields, FormDetails } from '@lanewise/toolkit/isa';
import { type Hart, illegal } from '../../cpu.ts';
import { type HartForm, instruction } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import type { HartTranslator } from '../../translator.ts';
import { f, illegalWhenOff as floatsAreOff } from '../f/index.ts';
import { illegalWhenOff as vectorsAreOff, zve32x } from '../v/index.ts';
import { xime } from './index.ts';
import { type Geometry, geometryOf, type ImeLayout } from './layout.ts';

/** custom-3. */
export const OPCODE = '1111011';

export interface TileDetails extends Pick<FormDetails, 'reserved'> {
  readonly summary: string;
  readonly usesFloats?: boolean;
  readonly isCostly?: boolean;
  /** Says which rule the operands break in this geometry. */
  whyIllegal?(geometry: Geometry, fields: Fields): string | undefined;
  run(hart: Hart, fields: Fields, geometry: Geometry): void;
  translate(t: HartTranslator, fields: Fields, geometry: Geometry): void;
}

export function whyMisaligned(register: number, count: number): string | undefined {
  return register % count === 0 ? undefined : `v${register} does not start a group of ${count} registers`;
}

function whyNoTiles({ vectors }: ImeLayout, { sew, lambda }: Geometry): string | undefined {
  return lambda < 2
    ? `VLEN is ${vectors.vlen}, which is too short for a 2 × 2 tile of ${sew}-bit elements`
    : undefined;
}

/** An instruction that depends on the geometry, and so on vtype. */
export function tileInstruction(plan: Plan, syntax: string, bits: string, details: TileDetails): HartForm {
  const { summary, usesFloats, isCostly, reserved, whyIllegal, run, translate } = details;
  const layout = plan.layoutOf(xime);
  const { vectors } = layout;
  const whyVectorsAreOff = vectorsAreOff(vectors);
  const whyFloatsAreOff = usesFloats && plan.has(f.name) ? floatsAreOff(plan.layoutOf(f)) : undefined;
  const problemWith = (geometry: Geometry, fields: Fields): string | undefined =>
    whyNoTiles(layout, geometry) ?? whyIllegal?.(geometry, fields);
  return instruction(syntax, `${bits} ${OPCODE}`, {
    summary,
    isCostly,
    reserved,
    feature: usesFloats ? f.name : undefined,
    illegalIn: (mode) => whyVectorsAreOff(mode) ?? whyFloatsAreOff?.(mode),
    run(hart, fields) {
      const { type, vstart } = hart.stateOf(zve32x);
      if (vstart !== 0) throw illegal(`vstart is ${vstart}, but a tile instruction must start at element 0`);
      const geometry = geometryOf(layout, type);
      const problem = problemWith(geometry, fields);
      if (problem) throw illegal(problem);
      run(hart, fields, geometry);
    },
    translate(t, fields) {
      const type = vectors.types[vectors.mode.shape.read(t.mode)];
      const geometry = type && geometryOf(layout, type);
      if (geometry && !problemWith(geometry, fields)) translate(t, fields, geometry);
      else t.decline();
    },
  });
}
