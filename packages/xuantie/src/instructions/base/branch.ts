import type { Fields } from '@lanewise/toolkit/isa';
import { type I32, i32 } from '@lanewise/toolkit/wasm';
import type { Feature } from '../../config.ts';
import type { CskyCpu } from '../../cpu.ts';
import { LR } from '../../state.ts';
import { label, literal, literalAddress, type Slot, type Source } from '../../syntax/operands.ts';
import type { CskyTranslator } from '../../translator.ts';
import { type CskyForm, define, listing, type Semantics, spelling, syntax } from '../define.ts';
import { RX, RX4, RZ_HIGH } from './fields.ts';

const NEAR = label('9:0');
const FAR = label('15:0');

function branchIf(
  summary: string,
  holds: (cpu: CskyCpu, fields: Fields) => unknown,
  condition: (t: CskyTranslator, fields: Fields) => I32,
): Semantics {
  return {
    summary,
    run(cpu, fields) {
      if (holds(cpu, fields)) cpu.branchBy(fields.offset);
    },
    translate: (t, fields) => t.jumpIf(condition(t, fields), t.pc + fields.offset),
  };
}

const ALWAYS: Semantics = {
  summary: 'Branch',
  run: (cpu, { offset }) => cpu.branchBy(offset),
  translate: (t, { offset }) => t.jump(t.pc + offset),
};
const IF_SET = branchIf(
  'Branch if C is set',
  (cpu) => cpu.c,
  (t) => t.c(),
);
const IF_CLEAR = branchIf(
  'Branch if C is clear',
  (cpu) => !cpu.c,
  (t) => i32.eqz(t.c()),
);

function againstZero(
  mnemonic: string,
  word: number,
  relation: string,
  holds: (x: number) => boolean,
  compare: typeof i32.eq,
): CskyForm {
  const semantics = branchIf(
    `Branch if X ${relation} 0`,
    (cpu, { x }) => holds(cpu.r[x]),
    (t, { x }) => compare(t.r(x), 0),
  );
  return define(listing(mnemonic, RX, FAR), word, semantics);
}

function countingDown(feature: Feature): Semantics {
  return {
    summary: 'Subtract 1 from X, and branch unless it is then zero',
    feature,
    run(cpu, { x, offset }) {
      cpu.r[x]--;
      if (cpu.r[x] !== 0) cpu.branchBy(offset);
    },
    translate(t, { x, offset }) {
      const left = t.let(i32.sub(t.r(x), 1));
      t.setR(x, left);
      t.jumpIf(left, t.pc + offset);
    },
  };
}

const CALL: Semantics = {
  summary: 'Call',
  run(cpu, { offset }) {
    cpu.r[LR] = cpu.nextPc;
    cpu.branchBy(offset);
  },
  translate(t, { offset }) {
    t.setR(LR, i32.const(t.pc + 4));
    t.call(t.pc + offset);
  },
};

/** `linkAfter` is the length of an instruction that calls. */
function indirect(what: string, target: Pick<Source, 'get' | 'fetch'>, linkAfter?: number): Semantics {
  return {
    summary: `${linkAfter ? 'Call' : 'Jump to'} the address in ${what}`,
    run(cpu, fields) {
      cpu.branchTo(target.get(cpu, fields));
      if (linkAfter) cpu.r[LR] = cpu.pc + linkAfter;
    },
    translate(t, fields) {
      const address = t.codeAddress(target.fetch(t, fields));
      if (!linkAfter) return fields.x === LR ? t.return(address) : t.jump(address);
      t.setR(LR, i32.const(t.pc + linkAfter));
      t.call(address);
    },
  };
}

/** A word in the literal pool. */
export function pooledWord(places: string, takesConstant: boolean): Source {
  return {
    ...literal(
      places,
      takesConstant
        ? (parser) => {
            const value = parser.immediate();
            return value && parser.statement.literal(value, 4);
          }
        : undefined,
    ),
    get: (cpu, fields) => cpu.loadWord(literalAddress(cpu.pc, fields)),
    fetch: (t, fields) => t.loadWord(i32.const(literalAddress(t.pc, fields))),
  };
}

/** The last instruction of a `bloop`, which is only a hint to the pipeline. */
const LOOP_END: Slot = { ...label('15:12', 'last'), placeholder: 'last' };
const AFTER_LONG_INSTRUCTION = { last: -4 };

const ADDRESS: Semantics = {
  summary: "Put a label's address in Z",
  run(cpu, { z, offset }) {
    cpu.r[z] = cpu.pc + offset;
  },
  translate: (t, { z, offset }) => t.setR(z, i32.const(t.pc + offset)),
};

export function branches(): CskyForm[] {
  const pooled = pooledWord('15:0', true);
  return [
    define(listing('br', NEAR), 0x0400, ALWAYS),
    define(listing('bt', NEAR), 0x0800, IF_SET),
    define(listing('bf', NEAR), 0x0c00, IF_CLEAR),
    define(listing('br', FAR), 0xe800_0000, ALWAYS),
    define(listing('bt', FAR), 0xe860_0000, IF_SET),
    define(listing('bf', FAR), 0xe840_0000, IF_CLEAR),
    againstZero('bez', 0xe900_0000, '==', (x) => x === 0, i32.eq),
    againstZero('bnez', 0xe920_0000, '!=', (x) => x !== 0, i32.ne),
    againstZero('bhz', 0xe940_0000, '>', (x) => x > 0, i32.gtS),
    againstZero('blsz', 0xe960_0000, '<=', (x) => x <= 0, i32.leS),
    againstZero('blz', 0xe980_0000, '<', (x) => x < 0, i32.ltS),
    againstZero('bhsz', 0xe9a0_0000, '>=', (x) => x >= 0, i32.geS),
    define(listing('bnezad', RX, FAR), 0xe820_0000, countingDown('bnezad')),
    define(syntax`bloop ${RX}, ${label('11:0')}{, ${LOOP_END}}`, 0xe9c0_0000, {
      ...countingDown('bloop'),
      defaults: AFTER_LONG_INSTRUCTION,
    }),

    define(listing('bsr', label('25:0')), 0xe000_0000, CALL),
    spelling(['rts'], 0x783c, { preferred: true }),
    spelling(['rts'], 0xe8cf_0000),
    define(listing('jmp', RX4), 0x7800, indirect('X', RX4)),
    define(listing('jmp', RX), 0xe8c0_0000, indirect('X', RX)),
    define(listing('jsr', RX4), 0x7bc1, indirect('X', RX4, 2)),
    define(listing('jsr', RX), 0xe8e0_0000, indirect('X', RX, 4)),
    define(listing('jmpi', pooled), 0xeac0_0000, indirect('a literal', pooled)),
    define(listing('jsri', pooled), 0xeae0_0000, indirect('a literal', pooled, 4)),
    define(listing('grs', RZ_HIGH, label('17:0')), 0xcc0c_0000, ADDRESS),
  ];
}
