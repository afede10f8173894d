import { i8, i32, u8 } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { Fields } from '@lanewise/toolkit/isa';
import type { Feature } from '../../config.ts';
import type { ArmCpu } from '../../cpu.ts';
import { vectorName } from '../../observed.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type ArmForm, type Details, illegalWhenStreaming, instruction } from '../define.ts';
import { indexedElement, keepLanes, type Shape, vectorShape, vectorShapes } from '../shapes.ts';
import { splitEncoding } from './lane-forms.ts';
import {
  dot,
  matrixProduct,
  SIGNS,
  type Signs,
  translateDot,
  translateMatrixProduct,
} from './rules/products.ts';
import type { Operands } from './rules/rule.ts';

const signedSums = new Int32Array(4);
const unsignedSums = new Uint32Array(4);

function runProduct(cpu: ArmCpu, fields: Fields, signs: Signs, shape: Shape, product: typeof dot): void {
  const { v } = cpu;
  const { d, n, m, index } = fields;
  const sums = signs.n || signs.m ? signedSums : unsignedSums;
  sums.set(v.lanes(d, i32));
  product(sums, signs.n ? v.lanes(n, i8) : v.lanes(n, u8), signs.m ? v.lanes(m, i8) : v.lanes(m, u8), index);
  observer.active?.keepLanesBelow(shape.count);
  observer.active?.register(vectorName(cpu, d));
  cpu.setV(d, sums.fill(0, shape.count));
}

function operandsOf(t: ArmTranslator, { d, n, m }: Fields): Operands {
  return { d: t.v(d), n: t.v(n), m: t.v(m) };
}

function describe({ n, m }: Signs): string {
  if (n === m) return n ? 'Signed' : 'Unsigned';
  return n ? 'Signed by unsigned' : 'Unsigned by signed';
}

/** For the vector forms too, where there is no `index`. */
function dotDetails(what: string, signs: Signs, feature: Feature, shape: Shape): Details {
  return {
    summary: `${describe(signs)} ${what}`,
    feature,
    illegalIn: illegalWhenStreaming,
    run: (cpu, fields) => runProduct(cpu, fields, signs, shape, dot),
    translate: (t, fields) =>
      t.setV(fields.d, keepLanes(translateDot(operandsOf(t, fields), signs, fields.index), shape)),
  };
}

function byVector(mnemonic: string, encoding: string, signs: Signs, feature: Feature): ArmForm[] {
  const [U, opcode] = splitEncoding(encoding);
  return vectorShapes(32).map((shape) => {
    const bytes = vectorShape(8, shape.Q);
    return instruction(
      `${mnemonic} ${shape.register('d')}, ${bytes.register('n')}, ${bytes.register('m')}`,
      `${shape.top(U)} 1110 10 0 mmmmm 1 ${opcode} 1 nnnnn ddddd`,
      dotDetails('8-bit dot product', signs, feature, shape),
    );
  });
}

/** The encoding is `U`, `size` and the opcode. */
function byElement(mnemonic: string, encoding: string, signs: Signs, feature: Feature): ArmForm[] {
  const [U, size, opcode] = encoding.split(' ');
  const { LMRm, H } = indexedElement(32);
  return vectorShapes(32).map((shape) =>
    instruction(
      `${mnemonic} ${shape.register('d')}, ${vectorShape(8, shape.Q).register('n')}, <Vm>.4b[<index>]`,
      `${shape.top(Number(U))} 1111 ${size} ${LMRm} ${opcode} ${H} 0 nnnnn ddddd`,
      dotDetails('8-bit dot product (by element)', signs, feature, shape),
    ),
  );
}

function matrix(mnemonic: string, encoding: string, signs: Signs): ArmForm {
  const [U, opcode] = splitEncoding(encoding);
  const shape = vectorShape(32, 1);
  return instruction(
    `${mnemonic} <Vd>.4s, <Vn>.16b, <Vm>.16b`,
    `${shape.top(U)} 1110 10 0 mmmmm 1 ${opcode} 1 nnnnn ddddd`,
    {
      summary: `${describe(signs)} 8-bit matrix multiply-accumulate`,
      feature: 'i8mm',
      illegalIn: illegalWhenStreaming,
      run: (cpu, fields) => runProduct(cpu, fields, signs, shape, matrixProduct),
      translate: (t, fields) => t.setV(fields.d, translateMatrixProduct(operandsOf(t, fields), signs)),
    },
  );
}

export function dotProductInstructions(): ArmForm[] {
  return [
    byVector('sdot', '0 0010', SIGNS.s, 'dotprod'),
    byVector('udot', '1 0010', SIGNS.u, 'dotprod'),
    byVector('usdot', '0 0011', SIGNS.us, 'i8mm'),

    byElement('sdot', '0 10 1110', SIGNS.s, 'dotprod'),
    byElement('udot', '1 10 1110', SIGNS.u, 'dotprod'),
    byElement('sudot', '0 00 1111', SIGNS.su, 'i8mm'),
    byElement('usdot', '0 10 1111', SIGNS.us, 'i8mm'),

    matrix('smmla', '0 0100', SIGNS.s),
    matrix('ummla', '1 0100', SIGNS.u),
    matrix('usmmla', '0 0101', SIGNS.us),
  ].flat();
}
