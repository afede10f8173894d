import type { Fields, Operand } from '@lanewise/toolkit/isa';
import type { I32 } from '@lanewise/toolkit/wasm';
import { additionFlags, C, CONDITIONS } from '../../conditions.ts';
import type { ArmCpu } from '../../cpu.ts';
import { parsePageOffset } from '../../syntax/addresses.ts';
import { type ArmTranslator, type Integer, packFlags, truncate, zeroExtend } from '../../translator.ts';
import { type ArmForm, alias, INPUT_ONLY, instruction } from '../define.ts';
import {
  extendedOperand,
  extendedRegister,
  MOST_EXTEND_SHIFT,
  ROR,
  shiftedRegister,
  translateExtended,
  translateShifted,
} from './second-operand.ts';
import { WIDTHS, type Width } from './widths.ts';

interface Operation {
  readonly name: string;
  readonly summary: string;
  /** The `op` and `S` bits. */
  readonly opS: string;
  readonly subtracts: boolean;
  readonly setsFlags: boolean;
  /** The alias that discards the result. */
  readonly compare?: string;
}

const OPERATIONS: readonly Operation[] = [
  { name: 'add', opS: '00', subtracts: false, setsFlags: false, summary: 'Add' },
  {
    name: 'adds',
    opS: '01',
    subtracts: false,
    setsFlags: true,
    summary: 'Add, setting flags',
    compare: 'cmn',
  },
  { name: 'sub', opS: '10', subtracts: true, setsFlags: false, summary: 'Subtract' },
  {
    name: 'subs',
    opS: '11',
    subtracts: true,
    setsFlags: true,
    summary: 'Subtract, setting flags',
    compare: 'cmp',
  },
];

const CARRY_SET = CONDITIONS.indexOf('hs');

/** As in the manual, `a - b` is `a + ~b + 1`. */
function addWithCarry(
  cpu: ArmCpu,
  op: Operation,
  a: bigint,
  b: bigint,
  bits: number,
  carry = op.subtracts,
): bigint {
  const addend = BigInt.asUintN(bits, op.subtracts ? ~b : b);
  if (op.setsFlags) cpu.nzcv = additionFlags(a, addend, BigInt(carry), bits);
  return a + addend + BigInt(carry);
}

/** The flags of `sum = a + b + carry`, from the top bits of the three. */
function translateAdditionFlags({ ops }: Width, a: Integer, b: Integer, sum: Integer): I32 {
  const carries = ops.or(ops.and(a, b), ops.and(ops.or(a, b), ops.xor(sum, -1)));
  const overflows = ops.and(ops.xor(a, sum), ops.xor(b, sum));
  return packFlags(ops.ltS(sum, 0), ops.eqz(sum), ops.ltS(carries, 0), ops.ltS(overflows, 0));
}

function translateSum(t: ArmTranslator, op: Operation, width: Width, a: Integer, b: Integer): Integer {
  const result = op.subtracts ? width.ops.sub(a, b) : width.ops.add(a, b);
  if (op.setsFlags) t.setFlagsOf(a, op.subtracts ? '-' : '+', b);
  return result;
}

/** `#imm{, lsl #12}`, which also takes a multiple of 4096 and `:lo12:label`. */
function arithmeticImmediate(sign: 1n | -1n, operators = ['lo12']): Operand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const parsed = parsePageOffset(parser, operators) ?? parser.immediate();
      if (!parsed) return parser.expected('a number');
      const hasShift = parser.accept(',');
      if (hasShift && !parser.expect('lsl')) return false;
      if (hasShift) parser.accept('#');
      const shift = hasShift ? parser.immediate()?.value : 0n;
      if (shift !== 0n && shift !== 12n) return parser.reject('the shift must be 0 or 12', at);
      if (!parsed.isKnown) return true;
      const value = sign * BigInt.asIntN(64, parsed.value);
      const shiftsItself = !hasShift && value > 0xfffn && value % 0x1000n === 0n;
      const imm = shiftsItself ? value >> 12n : value;
      if (imm < 0n || imm > 0xfffn || parsed.value >= 2n ** 64n) {
        return parser.reject(`the immediate must be 0..4095, or that times 4096, not ${parsed.value}`, at);
      }
      return parser.set('imm', imm, at) && parser.set('h', shiftsItself || shift === 12n ? 1 : 0, at);
    },
    print: ({ imm, h }) => (h ? `${imm}, lsl #12` : String(imm)),
  };
}

/** The `:got_lo12:label` of a load from the GOT, which becomes an `add`. See `pageOperand`. */
const GOT_OFFSET: Operand = {
  parse(parser) {
    const at = parser.skipBlanks();
    const offset = parsePageOffset(parser, ['got_lo12']);
    return offset !== undefined && parser.set('imm', offset.value, at);
  },
  print: ({ imm }) => `:got_lo12:${imm}`,
};

function immediateForms(op: Operation, width: Width): ArmForm[] {
  const { R, sf, bits, ops } = width;
  const Rd = op.setsFlags ? `<${R}d>` : `<${R}d|SP>`;
  const pattern = (opS: string, d = 'ddddd'): string => `${sf} ${opS} 100010 h imm[11:0] nnnnn ${d}`;
  const opposite = `${op.subtracts ? 0 : 1}${op.opS[1]}`;
  const operands = { imm: arithmeticImmediate(1n) };
  const negated = { ...INPUT_ONLY, operands: { imm: arithmeticImmediate(-1n, []) } };
  const forms = [
    instruction(`${op.name} ${Rd}, <${R}n|SP>, #<imm>`, pattern(op.opS), {
      summary: `${op.summary} (immediate)`,
      operands,
      run(cpu, { d, n, imm, h }) {
        const result = addWithCarry(cpu, op, cpu.xOrSp(n, bits), BigInt(imm << (12 * h)), bits);
        if (op.setsFlags) cpu.setX(d, result, bits);
        else cpu.setXOrSp(d, result, bits);
      },
      translate(t, { d, n, imm, h }) {
        const a = truncate(t.xOrSp(n), bits);
        const value = imm << (12 * h);
        // Adding sets the same flags as subtracting the negation, except for zero.
        const asSubtraction = op.setsFlags && !op.subtracts && value !== 0;
        const result = asSubtraction
          ? translateSum(t, { ...op, subtracts: true }, width, a, ops.const(-value))
          : translateSum(t, op, width, a, ops.const(value));
        if (op.setsFlags) t.setX(d, result);
        else t.setXOrSp(d, result);
      },
    }),
    alias(`${op.name} ${Rd}, <${R}n|SP>, #<imm>`, pattern(opposite), negated),
  ];
  if (!op.compare) return forms;
  return [
    ...forms,
    alias(`${op.compare} <${R}n|SP>, #<imm>`, pattern(op.opS, '11111'), { operands }),
    alias(`${op.compare} <${R}n|SP>, #<imm>`, pattern(opposite, '11111'), negated),
  ];
}

function shiftedForms(op: Operation, width: Width): ArmForm[] {
  const { R, sf, bits, position } = width;
  const Rm = `<${R}m>{, <shift> #<amount>}`;
  const pattern = (n: string, d: string): string =>
    `${sf} ${op.opS} 01011 ss 0 mmmmm ${position('amount')} ${n} ${d}`;
  const reserved = ({ s }: Fields): string | undefined => (s === ROR ? 'ror is not allowed here' : undefined);
  return [
    instruction(`${op.name} <${R}d>, <${R}n>, ${Rm}`, pattern('nnnnn', 'ddddd'), {
      summary: `${op.summary} (shifted register)`,
      reserved,
      run(cpu, fields) {
        const { d, n } = fields;
        cpu.setX(d, addWithCarry(cpu, op, cpu.x(n, bits), shiftedRegister(cpu, fields, bits), bits), bits);
      },
      translate(t, fields) {
        t.setX(fields.d, translateSum(t, op, width, t.r(fields.n, bits), translateShifted(t, fields, width)));
      },
    }),
    ...(op.compare ? [alias(`${op.compare} <${R}n>, ${Rm}`, pattern('nnnnn', '11111'), { reserved })] : []),
    ...(op.subtracts
      ? [alias(`${op.setsFlags ? 'negs' : 'neg'} <${R}d>, ${Rm}`, pattern('11111', 'ddddd'), { reserved })]
      : []),
  ];
}

function extendedForms(op: Operation, width: Width): ArmForm[] {
  const { R, sf, bits } = width;
  const Rd = op.setsFlags ? `<${R}d>` : `<${R}d|SP>`;
  const pattern = (d: string): string =>
    `${sf} ${op.opS} 01011 00 1 mmmmm option[2:0] amount[2:0] nnnnn ${d}`;
  const operands = { extended: extendedOperand(width, !op.setsFlags) };
  const reserved = ({ amount }: Fields): string | undefined =>
    amount > MOST_EXTEND_SHIFT ? `an extended register shifts by at most ${MOST_EXTEND_SHIFT}` : undefined;
  return [
    instruction(`${op.name} ${Rd}, <${R}n|SP>, <extended>`, pattern('ddddd'), {
      summary: `${op.summary} (extended register)`,
      operands,
      reserved,
      run(cpu, { d, n, m, option, amount }) {
        const result = addWithCarry(
          cpu,
          op,
          cpu.xOrSp(n, bits),
          extendedRegister(cpu, m, option, amount),
          bits,
        );
        if (op.setsFlags) cpu.setX(d, result, bits);
        else cpu.setXOrSp(d, result, bits);
      },
      translate(t, { d, n, m, option, amount }) {
        const b = truncate(translateExtended(t, m, option, amount), bits);
        const result = translateSum(t, op, width, truncate(t.xOrSp(n), bits), b);
        if (op.setsFlags) t.setX(d, result);
        else t.setXOrSp(d, result);
      },
    }),
    ...(op.compare
      ? [alias(`${op.compare} <${R}n|SP>, <extended>`, pattern('11111'), { operands, reserved })]
      : []),
  ];
}

function carryForms(op: Operation, width: Width): ArmForm[] {
  const { R, sf, bits, ops } = width;
  const suffix = op.setsFlags ? 's' : '';
  const pattern = (n: string): string => `${sf} ${op.opS} 11010000 mmmmm 000000 ${n} ddddd`;
  return [
    instruction(`${op.subtracts ? 'sbc' : 'adc'}${suffix} <${R}d>, <${R}n>, <${R}m>`, pattern('nnnnn'), {
      summary: `${op.summary}, with carry`,
      run(cpu, { d, n, m }) {
        cpu.setX(d, addWithCarry(cpu, op, cpu.x(n, bits), cpu.x(m, bits), bits, (cpu.nzcv & C) !== 0), bits);
      },
      translate(t, { d, n, m }) {
        const a = t.r(n, bits);
        const b = op.subtracts ? ops.xor(t.r(m, bits), -1) : t.r(m, bits);
        const sum = t.let(ops.add(ops.add(a, b), truncate(zeroExtend(t.holds(CARRY_SET)), bits)));
        if (op.setsFlags) t.setNzcv(translateAdditionFlags(width, a, b, sum));
        t.setX(d, sum);
      },
    }),
    ...(op.subtracts ? [alias(`ngc${suffix} <${R}d>, <${R}m>`, pattern('11111'))] : []),
  ];
}

function conditionalCompares(op: Operation, width: Width): ArmForm[] {
  const { R, sf, bits, ops } = width;
  return [false, true].map((isImmediate) => {
    const [second, field] = isImmediate ? ['#<imm>', 'imm[4:0]'] : [`<${R}m>`, 'mmmmm'];
    const syntax = `c${op.compare} <${R}n>, ${second}, #<nzcv>, <cond>`;
    return instruction(
      syntax,
      `${sf} ${op.opS} 11010010 ${field} cccc ${Number(isImmediate)}0 nnnnn 0 nzcv[3:0]`,
      {
        summary: `Conditional compare${op.subtracts ? '' : ' negative'} (${isImmediate ? 'immediate' : 'register'})`,
        run(cpu, { n, m, imm, nzcv, c }) {
          if (cpu.holds(c))
            addWithCarry(cpu, op, cpu.x(n, bits), isImmediate ? BigInt(imm) : cpu.x(m, bits), bits);
          else cpu.nzcv = nzcv;
        },
        translate(t, { n, m, imm, nzcv, c }) {
          const a = t.r(n, bits);
          const b = isImmediate ? ops.const(imm) : t.r(m, bits);
          t.setFlagsOf(a, op.subtracts ? '-' : '+', b, { condition: c, nzcv });
        },
      },
    );
  });
}

export function addSubtractInstructions(): ArmForm[] {
  const families = WIDTHS.flatMap((width) =>
    OPERATIONS.flatMap((op) => [
      ...immediateForms(op, width),
      ...shiftedForms(op, width),
      ...extendedForms(op, width),
      ...carryForms(op, width),
      ...(op.compare ? conditionalCompares(op, width) : []),
    ]),
  );
  const relaxedGotLoad = alias('ldr <Xd|SP>, [<Xn|SP>, #<imm>]', '1 00 100010 0 imm[11:0] nnnnn ddddd', {
    ...INPUT_ONLY,
    operands: { imm: GOT_OFFSET },
  });
  return [...families, relaxedGotLoad];
}
