import { splatLanes } from '@lanewise/toolkit/isa';
import { i64x2 } from '@lanewise/toolkit/wasm';
import type { HartForm } from '../../../define.ts';
import type { Plan } from '../../../plan.ts';
import { OP, OP_V } from '../encoding.ts';
import { FORMATS, floatInstruction, requireFloat } from './forms.ts';

/** The manual lets an unordered sum take any order. Here it takes that of the ordered one. */
// biome-ignore format: a table
const REDUCTIONS = [
  { name: 'vfredusum',  funct6: '000001', summary: 'Unordered sum', scale: 1, exact: 'add', fast: 'add' },
  { name: 'vfredosum',  funct6: '000011', summary: 'Ordered sum', scale: 1, exact: 'add', fast: 'add' },
  { name: 'vfredmin',   funct6: '000101', summary: 'Minimum', scale: 1, exact: 'minimumNumber', fast: 'minimum' },
  { name: 'vfredmax',   funct6: '000111', summary: 'Maximum', scale: 1, exact: 'maximumNumber', fast: 'maximum' },
  { name: 'vfwredusum', funct6: '110001', summary: 'Wide unordered sum', scale: 2, exact: 'add', fast: 'add' },
  { name: 'vfwredosum', funct6: '110011', summary: 'Wide ordered sum', scale: 2, exact: 'add', fast: 'add' },
] as const;

export function floatReductions(plan: Plan): HartForm[] {
  return REDUCTIONS.map(({ name, funct6, summary, scale, exact, fast }) =>
    floatInstruction(plan, `${name}.vs <vd>, <vs2>, <vs1>`, `${funct6} vm vs2 vs1 ${OP.FVV} vd ${OP_V}`, {
      summary: `${summary} of vs1[0] and the elements of vs2`,
      startsAtZero: true,
      check(rules, { vs2 }) {
        rules.group(vs2);
        requireFloat(plan, rules, scale * rules.sew);
      },
      run(floats, { vd, vs1, vs2, vm }) {
        const { unit, sew, env } = floats;
        const width = scale * sew;
        let total = floats.get(vs1, 0, width);
        unit.forEachActive(vm, (i) => {
          total = FORMATS[width][exact](total, floats.get(vs2, i, sew, width), env);
        });
        if (unit.vl > 0) unit.set(vd, 0, width, total);
      },
      translate(floats, { vd, vs1, vs2, vm }) {
        const { unit, sew } = floats;
        const { t } = unit;
        const width = scale * sew;
        const total = t.let(splatLanes(width, unit.get(vs1, 0, width)));
        unit.forEachActive(vm, (i) => {
          const element = floats.widen(t.let(splatLanes(sew, unit.get(vs2, i, sew))), sew, width, 1);
          t.set(total, floats.lanes(width, 1)[fast](total, element));
        });
        t.when(unit.vl, () => unit.set(vd, 0, width, i64x2.extract(total, 0)));
      },
    }),
  );
}
