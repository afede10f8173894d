import { u8 } from '@lanewise/numerics';
import { registerList } from '../../syntax/lists.ts';
import { type ArmForm, alias, type Details } from '../define.ts';
import { ELEMENTS } from '../sve/define.ts';
import { illegalWithoutStreamingZa, sme2 } from './define.ts';
import { GROUPS, type Group, groupVector, offsetRange, VECTOR_SELECT } from './vector-groups.ts';

/** Whole vectors move, so any element size means the same. The manual prefers `mov` and `.d`. */
function spellings(
  group: Group,
  syntax: (za: string) => string,
  pattern: string,
  details: Details,
): ArmForm[] {
  return ELEMENTS.flatMap(({ T }) => {
    const operands = {
      Wv: VECTOR_SELECT,
      offset: offsetRange(1),
      list: registerList({ bank: 'Z', field: 'z', count: group.count, suffix: T }),
    };
    const text = syntax(group.za(T));
    return [
      T === 'd'
        ? sme2(`mova ${text}`, pattern, { ...details, operands, illegalIn: illegalWithoutStreamingZa })
        : alias(`mova ${text}`, pattern, { operands, preferred: false }),
      alias(`mov ${text}`, pattern, { operands, preferred: T === 'd' }),
    ];
  });
}

function arrayMoves(group: Group): ArmForm[] {
  const { count, isFour, aligned } = group;
  return [
    ...spellings(
      group,
      (za) => `<list>, ${za}`,
      `11000000 00 000110 0 vv 01${isFour} 00 offset[2:0] ${aligned('z')}`,
      {
        summary: `Move ${count} vectors from ZA`,
        run(cpu, fields) {
          for (let r = 0; r < count; r++) {
            cpu.z.lanes(fields.z + r, u8).set(cpu.za.lanes(groupVector(cpu, fields, count, r), u8));
          }
        },
      },
    ),
    ...spellings(
      group,
      (za) => `${za}, <list>`,
      `11000000 00 000100 0 vv 01${isFour} ${aligned('z')} 00 offset[2:0]`,
      {
        summary: `Move ${count} vectors to ZA`,
        run(cpu, fields) {
          for (let r = 0; r < count; r++) {
            cpu.za.lanes(groupVector(cpu, fields, count, r), u8).set(cpu.z.lanes(fields.z + r, u8));
          }
        },
      },
    ),
  ];
}

function zeroingMoves({ count, isFour, aligned, za }: Group): ArmForm[] {
  const pattern = `11000000 00 000110 0 vv 01${isFour} 10 offset[2:0] ${aligned('z')}`;
  return ELEMENTS.map(({ T }) => {
    const syntax = `movaz <list>, ${za(T)}`;
    const operands = {
      Wv: VECTOR_SELECT,
      offset: offsetRange(1),
      list: registerList({ bank: 'Z', field: 'z', count, suffix: T }),
    };
    if (T !== 'd') return alias(syntax, pattern, { operands, preferred: false });
    return sme2(syntax, pattern, {
      feature: 'sme2p1',
      summary: `Move ${count} vectors from ZA, and zero them there`,
      illegalIn: illegalWithoutStreamingZa,
      operands,
      run(cpu, fields) {
        for (let r = 0; r < count; r++) {
          const vector = cpu.za.lanes(groupVector(cpu, fields, count, r), u8);
          cpu.z.lanes(fields.z + r, u8).set(vector);
          vector.fill(0);
        }
      },
    });
  });
}

export function moveInstructions(): ArmForm[] {
  return [...GROUPS.flatMap(arrayMoves), ...GROUPS.flatMap(zeroingMoves)];
}
