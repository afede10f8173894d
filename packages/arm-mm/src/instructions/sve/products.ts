// Dot products, matrix products and long float multiply-adds into Z registers.

import { bf16, f16, i8, i32, u8, u32 } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { Feature } from '../../config.ts';
import { vectorName } from '../../observed.ts';
import type { ArmForm } from '../define.ts';
import { FADD, FMUL } from '../float/rules.ts';
import { bfloatMatMulAdd, translateBfloatMatMulAdd } from '../float/widening-rules.ts';
import { matrixProduct, SIGNS, type Signs, translateMatrixProduct } from '../simd/rules/products.ts';
import { SEGMENT_BYTES } from '../simd/shuffles.ts';
import {
  BYTE,
  type Define,
  DOUBLEWORD,
  type Element,
  HALFWORD,
  nonStreaming,
  sve,
  sve2,
  sve2p1,
  WORD,
} from './define.ts';
import { segmentsOf } from './fast-predicates.ts';
import { laneWise } from './lane-wise.ts';
import { vectors } from './operands.ts';
import { float, type Operation } from './operations.ts';
import { BFLOAT_DOT, describeSigns, halfDot, integerDot, longMultiplyAdd } from './product-operations.ts';
import { requireOctaword } from './quadwords.ts';
import { INDEXED, widened, ZD, ZM, ZN } from './sources.ts';
import { makeLanes, readZ, writeZ } from './vectors.ts';

interface Dot {
  readonly name: string;
  readonly operation: Operation;
  readonly wide?: Element;
  readonly narrow: Element;
  readonly define?: Define;
  readonly feature?: Feature;
  /** Bits 31:21 and 15:10 of each form. */
  readonly vector?: readonly [string, string];
  readonly indexed: readonly [string, string];
}

function dots(): Dot[] {
  const integers = [SIGNS.s, SIGNS.u].flatMap((signs, U): Dot[] => {
    const [name, operation] = [`${'su'[U]}dot`, integerDot(signs, 4)];
    return [
      {
        name,
        operation,
        narrow: BYTE,
        vector: ['01000100 100', `00000${U}`],
        indexed: ['01000100 101', `00000${U}`],
      },
      {
        name,
        operation,
        wide: DOUBLEWORD,
        narrow: HALFWORD,
        vector: ['01000100 110', `00000${U}`],
        indexed: ['01000100 111', `00000${U}`],
      },
      {
        name,
        operation: integerDot(signs, 2),
        narrow: HALFWORD,
        define: sve2p1,
        vector: ['01000100 000', `11001${U}`],
        indexed: ['01000100 100', `11001${U}`],
      },
    ];
  });
  return [
    ...integers,
    {
      name: 'usdot',
      operation: integerDot(SIGNS.us, 4),
      narrow: BYTE,
      feature: 'i8mm',
      vector: ['01000100 100', '011110'],
      indexed: ['01000100 101', '000110'],
    },
    {
      name: 'sudot',
      operation: integerDot(SIGNS.su, 4),
      narrow: BYTE,
      feature: 'i8mm',
      indexed: ['01000100 101', '000111'],
    },
    {
      name: 'bfdot',
      operation: BFLOAT_DOT,
      narrow: HALFWORD,
      feature: 'bf16',
      vector: ['01100100 011', '100000'],
      indexed: ['01100100 011', '010000'],
    },
    {
      name: 'fdot',
      operation: halfDot(false),
      narrow: HALFWORD,
      define: sve2p1,
      vector: ['01100100 001', '100000'],
      indexed: ['01100100 001', '010000'],
    },
  ];
}

function dotForms({
  name,
  operation,
  wide = WORD,
  narrow,
  define = sve,
  feature,
  vector,
  indexed,
}: Dot): ArmForm[] {
  const syntax = `${name} <Zd>.${wide.T}, ${vectors(narrow, 'nm')}`;
  const Zm = wide === WORD ? 'index[1:0] mmm' : 'index[0] mmmm';
  const byIndex = define(`${syntax}[<index>]`, `${indexed[0]} ${Zm} ${indexed[1]} nnnnn ddddd`, {
    ...laneWise(operation, wide, [ZN, INDEXED, ZD]),
    feature,
  });
  if (!vector) return [byIndex];
  return [
    define(syntax, `${vector[0]} mmmmm ${vector[1]} nnnnn ddddd`, {
      ...laneWise(operation, wide, [ZN, ZM, ZD]),
      feature,
    }),
    byIndex,
  ];
}

function longMultiplyAdds(): ArmForm[] {
  return [f16, bf16].flatMap((format, isBfloat) =>
    [0, 1].flatMap((S) =>
      [0, 1].flatMap((part) => {
        const define = isBfloat ? [sve, sve2p1][S] : sve2;
        const feature = isBfloat ? 'bf16' : undefined;
        const operation = longMultiplyAdd(format, S === 1, false);
        const syntax = `${isBfloat ? 'b' : ''}fml${'as'[S]}l${'bt'[part]} <Zd>.s, <Zn>.h, <Zm>.h`;
        return [
          define(syntax, `01100100 1${isBfloat}1 mmmmm 10${S}00${part} nnnnn ddddd`, {
            ...laneWise(operation, WORD, [widened(ZN), widened(ZM), ZD], { part }),
            feature,
          }),
          define(
            `${syntax}[<index>]`,
            `01100100 1${isBfloat}1 index[2:1] mmm 01${S}0 index[0] ${part} nnnnn ddddd`,
            {
              ...laneWise(operation, WORD, [widened(ZN), widened(INDEXED), ZD], { part }),
              feature,
            },
          ),
        ];
      }),
    ),
  );
}

function integerMatrix(name: string, uns: string, signs: Signs): ArmForm {
  return nonStreaming(`${name} <Zd>.s, <Zn>.b, <Zm>.b`, `01000101 ${uns} 0 mmmmm 100110 nnnnn ddddd`, {
    feature: ['sve', 'i8mm'],
    summary: `${describeSigns(signs)} 8-bit matrix multiply-accumulate`,
    run(cpu, { d, n, m }) {
      const { z } = cpu;
      const first = signs.n ? z.lanes(n, i8) : z.lanes(n, u8);
      const second = signs.m ? z.lanes(m, i8) : z.lanes(m, u8);
      const sums = signs.n || signs.m ? z.lanes(d, i32) : z.lanes(d, u32);
      for (let at = 0; at < z.bytes; at += SEGMENT_BYTES) {
        const end = at + SEGMENT_BYTES;
        matrixProduct(sums.subarray(at / 4, end / 4), first.subarray(at, end), second.subarray(at, end));
        observer.active?.register(vectorName(cpu, d), at / 4);
      }
    },
    translate(t, { d, n, m }) {
      for (const s of segmentsOf(t))
        t.setZ(d, s, translateMatrixProduct({ d: t.z(d, s), n: t.z(n, s), m: t.z(m, s) }, signs));
    },
  });
}

function floatMatrix(element: Element): ArmForm {
  return nonStreaming(
    `fmmla ${vectors(element, 'dnm')}`,
    `01100100 ${element.size} 1 mmmmm 111001 nnnnn ddddd`,
    {
      feature: element === WORD ? 'f32mm' : 'f64mm',
      summary: 'Floating-point 2x2 matrix multiply-accumulate, rounding at each step',
      run(cpu, fields) {
        if (element === DOUBLEWORD) requireOctaword(cpu);
        const [add, multiply] = [FADD, FMUL].map((rule) => float(rule).prepare(cpu, element, fields));
        const [sums, a, b] = [fields.d, fields.n, fields.m].map((n) => readZ(cpu, n, element));
        const result = sums.map((sum, e) => {
          const row = (e & ~3) + (e & 2);
          const column = (e & ~3) + 2 * (e & 1);
          const total = add(sum, add(multiply(a[row], b[column]), multiply(a[row + 1], b[column + 1])));
          observer.active?.wrote(vectorName(cpu, fields.d), e, element.bits);
          return total;
        });
        writeZ(cpu, fields.d, element, result);
      },
    },
  );
}

export function productInstructions(): ArmForm[] {
  return [
    ...dots().flatMap(dotForms),
    ...longMultiplyAdds(),
    integerMatrix('smmla', '00', SIGNS.s),
    integerMatrix('usmmla', '10', SIGNS.us),
    integerMatrix('ummla', '11', SIGNS.u),
    floatMatrix(WORD),
    floatMatrix(DOUBLEWORD),
    nonStreaming('bfmmla <Zd>.s, <Zn>.h, <Zm>.h', '01100100 01 1 mmmmm 111001 nnnnn ddddd', {
      feature: ['sve', 'bf16'],
      summary: 'BFloat16 matrix multiply-accumulate',
      run(cpu, { d, n, m }) {
        const [sums, a, b] = [d, n, m].map((register) => cpu.z.lanes(register, u32));
        const totals = makeLanes(cpu, WORD, (e) => {
          const total = bfloatMatMulAdd(sums[e], a, b, e, cpu.fp);
          observer.active?.wrote(vectorName(cpu, d), e, WORD.bits);
          return total;
        });
        sums.set(totals);
      },
      translate(t, { d, n, m }) {
        for (const s of segmentsOf(t))
          t.setZ(d, s, translateBfloatMatMulAdd(t, t.z(d, s), t.z(n, s), t.z(m, s)));
      },
    }),
  ];
}
