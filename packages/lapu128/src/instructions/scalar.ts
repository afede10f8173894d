import { ONE } from '../datapath.ts';
import type { Profile } from '../profile.ts';
import { type Binary, type LapuForm, type Row, registerType, row, type Unary } from './define.ts';

const UNARY: Row<Unary>[] = [
  row(0x00, 'cneg.c cneg', 'Negate', (alu, a) => alu.negate(a)),
  row(0x01, 'conj.c conj', 'Conjugate', (alu, a) => alu.conjugate(a)),
  row(0x02, 'csqrt.c csqrt', 'Principal square root', (alu, a) => alu.squareRoot(a)),
  row(0x03, 'cabs2.c cabs2', 'Squared magnitude', (alu, a) => alu.magnitudeSquared(a)),
  row(0x04, 'cabs.c cabs', 'Magnitude', (alu, a) => alu.magnitude(a)),
  row(0x05, 'creal.c creal', 'Real part', (alu, a) => alu.realPart(a)),
  row(0x06, 'cimag.c cimag', 'Imaginary part, as a real number', (alu, a) => alu.imaginaryPart(a)),
  row(0x07, 'crecip.c crecip', 'Reciprocal, or 0 for 0', (alu, a) =>
    alu.divide(alu.constant({ re: ONE, im: 0n }), a),
  ),
];

const BINARY: Row<Binary>[] = [
  row(0x08, 'cadd.c cadd', 'Add', (alu, a, b) => alu.addScalars(a, b)),
  row(0x09, 'csub.c csub', 'Subtract', (alu, a, b) => alu.subtractScalars(a, b)),
  row(0x0a, 'cmul.c cmul', 'Multiply', (alu, a, b) => alu.multiply(a, b)),
  row(0x0b, 'cdiv.c cdiv', 'Divide, or give 0 for a divisor of 0', (alu, a, b) => alu.divide(a, b)),
  row(0x0c, 'cmaxabs.c cmaxabs', 'The larger by magnitude, or sA in a tie', (alu, a, b) => alu.larger(a, b)),
  row(0x0d, 'cminabs.c cminabs', 'The smaller by magnitude, or sA in a tie', (alu, a, b) =>
    alu.smaller(a, b),
  ),
];

const COMPARISONS: Row<Binary>[] = [
  row(0x0e, 'cmplt.re', '1 if Re sA < Re sB, else 0', (alu, a, b) => alu.isLess(a, b)),
  row(0x0f, 'cmpgt.re', '1 if Re sA > Re sB, else 0', (alu, a, b) => alu.isLess(b, a)),
  row(0x10, 'cmple.re', '1 if Re sA <= Re sB, else 0', (alu, a, b) => alu.isAtMost(a, b)),
];

export function scalarInstructions(profile: Profile): LapuForm[] {
  return [
    ...UNARY.flatMap((entry) =>
      registerType(profile, 'scalar', entry, '<sD>, <sA>', (cpu, { d, a }) => {
        cpu.setS(d, entry.compute(cpu.alu, cpu.s(a)));
      }),
    ),
    ...[...BINARY, ...(profile.hasComparisons ? COMPARISONS : [])].flatMap((entry) =>
      registerType(profile, 'scalar', entry, '<sD>, <sA>, <sB>', (cpu, { d, a, b }) => {
        cpu.setS(d, entry.compute(cpu.alu, cpu.s(a), cpu.s(b)));
      }),
    ),
  ];
}
