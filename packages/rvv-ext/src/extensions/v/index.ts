import { choiceOption, memoryRegister, numberedNames } from '@lanewise/toolkit/isa';
import { defineExtension, type Extension } from '../../define.ts';
import { d } from '../d/index.ts';
import { f } from '../f/index.ts';
import { zfhmin } from '../zfh/index.ts';
import { zicsr } from '../zicsr/index.ts';
import { vectorCsrs } from './csrs.ts';
import { vectorInstructions } from './instructions.ts';
import { layOutVectors, VECTOR_LENGTHS, type VectorLayout, type VectorOptions } from './layout.ts';
import { vectorOperands } from './operands.ts';
import { VectorUnit } from './unit.ts';

export type { Chunk } from './chunk.ts';
export { type VectorDetails, vectorInstruction } from './forms.ts';
export { illegalWhenOff, type VectorLayout, type VectorOptions, type VectorType } from './layout.ts';
export { type Group, MASK, type Rules } from './rules.ts';
export { type ChunkLoop, VectorTranslator } from './translation.ts';
export { UNMASKED, type VectorUnit } from './unit.ts';

function ratified(name: string, summary: string, needs: readonly Extension[]): Extension {
  return { name, summary, ratified: '1.0', needs };
}

function lengthExtensions(): Extension[] {
  const extensions: Extension[] = [];
  for (const bits of VECTOR_LENGTHS) {
    extensions.push(
      ratified(`zvl${bits}b`, `Vector registers of at least ${bits} bits`, extensions.slice(-1)),
    );
  }
  return extensions;
}

const zvl = lengthExtensions();
const [zvl32b, zvl64b, zvl128b] = zvl;

/** Every vector extension needs this one, which has the state and the instructions of them all. */
export const zve32x: Extension<VectorOptions, VectorLayout, VectorUnit> = defineExtension({
  name: 'zve32x',
  summary: 'Vectors of integers up to 32 bits',
  ratified: '1.0',
  needs: [zicsr, zvl32b],
  options: {
    vlen: {
      ...choiceOption(VECTOR_LENGTHS, {
        description: 'the length of a vector register: 128, unless the ISA string asks for more',
        placeholder: 'bits',
        default: 128,
      }),
      default: undefined,
    },
  },
  layout: layOutVectors,
  state: (hart, layout) => new VectorUnit(hart, layout),
  mode: (unit) => unit.mode,
  registers: (unit, { memory }) =>
    numberedNames('v', 32).map((name, n) => ({
      ...memoryRegister(name, memory.linear, unit.offsetOf(n), unit.layout.vlenb),
      display: 'i32',
    })),
  csrs: vectorCsrs,
  operands: vectorOperands,
  predefined: ({ elen, leastVlen, floatElen }) => ({
    __riscv_vector: '1',
    __riscv_v_min_vlen: String(leastVlen),
    __riscv_v_elen: String(elen),
    __riscv_v_elen_fp: String(floatElen),
  }),
  instructions: vectorInstructions,
});

export const zve32f = ratified('zve32f', 'Vectors of single-precision floats', [zve32x, f]);
export const zve64x = ratified('zve64x', 'Vectors of 64-bit integers', [zve32x, zvl64b]);
export const zve64f = ratified('zve64f', 'Vectors of 64-bit integers and single-precision floats', [
  zve32f,
  zve64x,
]);
export const zve64d = ratified('zve64d', 'Vectors of double-precision floats', [zve64f, d]);
export const zvfhmin = ratified('zvfhmin', 'Vector conversions to and from half precision', [zve32f]);
export const zvfh = ratified('zvfh', 'Vectors of half-precision floats', [zvfhmin, zfhmin]);

/** Its layout and state are those of `zve32x`. */
export const v: Extension<object, VectorLayout, VectorUnit> = defineExtension({
  name: 'v',
  summary: 'Vectors for application processors',
  ratified: '1.0',
  needs: [zve64d, zvl128b],
  layout: (planner) => planner.layoutOf(zve32x),
  state: (hart) => hart.stateOf(zve32x),
});

/** @internal */
export const VECTOR_EXTENSIONS: readonly Extension[] = [
  ...[zve32x, zve32f, zve64x, zve64f, zve64d, v],
  ...[zvfhmin, zvfh, ...zvl],
];
