import type { Alu } from '../datapath.ts';
import type { Profile } from '../profile.ts';
import { type LapuForm, type Row, registerType, row } from './define.ts';

type OfTwo = <Z, V>(alu: Alu<Z, V>, a: V, b: V) => Z;
type OfOne = <Z, V>(alu: Alu<Z, V>, a: V) => Z;

const OF_TWO: Row<OfTwo>[] = [
  row(0x00, 'dotc', 'Dot product, with vA conjugated', (alu, a, b) => alu.dotConjugate(a, b)),
  row(0x01, 'dotu', 'Dot product', (alu, a, b) => alu.dot(a, b)),
];

const OF_ONE: Row<OfOne>[] = [
  row(0x02, 'iamax.v iamax', 'Index of the first lane of largest magnitude', (alu, a) =>
    alu.indexOfLargest(a),
  ),
  row(0x03, 'sum.v sum', 'Sum of the lanes', (alu, a) => alu.sum(a)),
  row(0x04, 'asum.v asum', "Sum of the lanes' magnitudes", (alu, a) => alu.sumOfMagnitudes(a)),
];

export function reductionInstructions(profile: Profile): LapuForm[] {
  return [
    ...OF_TWO.flatMap((entry) =>
      registerType(profile, 'reduction', entry, '<sD>, <vA>, <vB>', (cpu, { d, a, b }) => {
        cpu.setS(d, entry.compute(cpu.alu, cpu.v(a), cpu.v(b)));
      }),
    ),
    ...OF_ONE.flatMap((entry) =>
      registerType(profile, 'reduction', entry, '<sD>, <vA>', (cpu, { d, a }) => {
        cpu.setS(d, entry.compute(cpu.alu, cpu.v(a)));
      }),
    ),
  ];
}
