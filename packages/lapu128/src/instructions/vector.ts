import type { Alu } from '../datapath.ts';
import type { Profile } from '../profile.ts';
import { type Binary, type LapuForm, type Row, registerType, row, type Unary } from './define.ts';

/** `d` is the destination's lane as it was. */
type LaneWise = <Z, V>(alu: Alu<Z, V>, a: Z, b: Z, d: Z) => Z;

const LANE_WISE: Row<LaneWise>[] = [
  row(0x00, 'cadd.v vadd', 'Add lanes', (alu, a, b) => alu.add(a, b)),
  row(0x01, 'csub.v vsub', 'Subtract lanes', (alu, a, b) => alu.subtract(a, b)),
  row(0x02, 'cmul.v vmul', 'Multiply lanes', (alu, a, b) => alu.multiply(a, b)),
  row(0x03, 'cmac.v vmac', 'Multiply lanes and add to vD', (alu, a, b, d) => alu.multiplyAdd(a, b, d)),
  row(0x04, 'cdiv.v vdiv', 'Divide lanes, giving 0 for a divisor of 0', (alu, a, b) => alu.divide(a, b)),
];

const UNARY_LANE_WISE: Row<Unary>[] = [
  row(0x05, 'conj.v vconj', 'Conjugate lanes', (alu, a) => alu.conjugate(a)),
];

const SCALE = row<Binary>(0x1c, 'cscale.vs vscale', 'Multiply each lane by Re sB', (alu, a, b) =>
  alu.scale(a, b),
);

const BROADCAST: Row<Binary>[] = [
  row(0x18, 'cadd.vs vsadd', 'Add a scalar to each lane', (alu, a, b) => alu.add(a, b)),
  row(0x19, 'csub.vs vssub', 'Subtract a scalar from each lane', (alu, a, b) => alu.subtract(a, b)),
  row(0x1a, 'cmul.vs vsmul', 'Multiply each lane by a scalar', (alu, a, b) => alu.multiply(a, b)),
  row(0x1b, 'cdiv.vs vsdiv', 'Divide each lane by a scalar, or give 0 for 0', (alu, a, b) =>
    alu.divide(a, b),
  ),
  SCALE,
];

const NOT_IN_EMULATOR = { illegalIn: (): string => 'the tools profile assembles it, but cannot run it' };

export function vectorInstructions(profile: Profile): LapuForm[] {
  return [
    ...LANE_WISE.flatMap((entry) =>
      registerType(profile, 'laneWise', entry, '<vD>, <vA>, <vB>', (cpu, { d, a, b }) => {
        cpu.setLanes(d, [a, b, d], (x, y, old) => entry.compute(cpu.alu, x, y, old));
      }),
    ),
    ...UNARY_LANE_WISE.flatMap((entry) =>
      registerType(profile, 'laneWise', entry, '<vD>, <vA>', (cpu, { d, a }) => {
        cpu.setLanes(d, [a], (x) => entry.compute(cpu.alu, x));
      }),
    ),
    ...BROADCAST.flatMap((entry) =>
      registerType(
        profile,
        'broadcast',
        entry,
        '<vD>, <vA>, <sB>',
        (cpu, { d, a, b }) => cpu.setLanes(d, [a], (x) => entry.compute(cpu.alu, x, cpu.s(b))),
        entry === SCALE && !profile.runsVectorScale ? NOT_IN_EMULATOR : {},
      ),
    ),
  ];
}
