import type { ArmForm } from '../define.ts';
import { SEGMENT_BYTES } from '../simd/shuffles.ts';
import { BYTE, DOUBLEWORD, nonStreaming, WORD } from './define.ts';
import { vectors } from './operands.ts';
import { readPredicate } from './predicate-state.ts';
import { readZ, writeZ } from './vectors.ts';

/** Each lane of Zn becomes the number of equal lanes `i` of Zm that `counts`. */
function countMatches(
  keys: readonly bigint[],
  values: readonly bigint[],
  counts: (e: number, i: number) => boolean,
): bigint[] {
  return keys.map((key, e) => BigInt(values.filter((value, i) => value === key && counts(e, i)).length));
}

export function histogramInstructions(): ArmForm[] {
  const runningCounts = [WORD, DOUBLEWORD].map((element) =>
    nonStreaming(
      `histcnt <Zd>.${element.T}, <Pg>/z, ${vectors(element, 'nm')}`,
      `01000101 ${element.size} 1 mmmmm 110 ggg nnnnn ddddd`,
      {
        feature: 'sve2',
        summary: 'Count the matching active elements up to each one',
        run(cpu, { d, g, n, m }) {
          const active = readPredicate(cpu, g, element);
          const counts = (e: number, i: number): boolean => active[e] && active[i] && i <= e;
          writeZ(cpu, d, element, countMatches(readZ(cpu, n, element), readZ(cpu, m, element), counts));
        },
      },
    ),
  );
  const segmentCounts = nonStreaming(
    `histseg ${vectors(BYTE, 'dnm')}`,
    '01000101 00 1 mmmmm 101000 nnnnn ddddd',
    {
      feature: 'sve2',
      summary: 'Count the matching bytes in the same segment',
      run(cpu, { d, n, m }) {
        const counts = (e: number, i: number): boolean => (e ^ i) < SEGMENT_BYTES;
        writeZ(cpu, d, BYTE, countMatches(readZ(cpu, n, BYTE), readZ(cpu, m, BYTE), counts));
      },
    },
  );
  return [...runningCounts, segmentCounts];
}
