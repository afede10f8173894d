import { type Fields, Names, type Operand } from '@lanewise/toolkit/isa';
import { type I64, i64 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { SP } from '../../state.ts';
import { pageOffsetOperand, pooledOperand } from '../../syntax/addresses.ts';
import { REGISTERS } from '../../syntax/registers.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type ArmForm, alias, binary, type Details, INPUT_ONLY, instruction } from '../define.ts';
import { extendedRegister, translateExtended } from './second-operand.ts';
import {
  integerLoad,
  integerStore,
  signedLoad,
  type Transfer,
  vectorLoad,
  vectorStore,
} from './transfers.ts';

/** A way to form an address, and what happens to the base register afterwards. */
interface Addressing {
  readonly name: string;
  readonly writesBack?: boolean;
  address(cpu: ArmCpu, fields: Fields): bigint;
  translate(t: ArmTranslator, fields: Fields): I64;
}

const OFFSET: Addressing = {
  name: 'immediate offset',
  address: (cpu, { n, offset }) => cpu.xOrSp(n) + BigInt(offset),
  translate: (t, { n, offset }) => i64.add(t.xOrSp(n), offset),
};

const PRE_INDEX: Addressing = { ...OFFSET, name: 'pre-index', writesBack: true };

const POST_INDEX: Addressing = {
  name: 'post-index',
  writesBack: true,
  address: (cpu, { n }) => cpu.xOrSp(n),
  translate: (t, { n }) => t.xOrSp(n),
};

const LITERAL: Addressing = {
  name: 'literal',
  address: (cpu, { offset }) => BigInt(cpu.pc + offset),
  translate: (t, { offset }) => i64.const(t.pc + offset),
};

function registerOffset(scale: number): Addressing {
  return {
    name: 'register offset',
    address: (cpu, { n, m, option, S }) => cpu.xOrSp(n) + extendedRegister(cpu, m, option | 0b010, S * scale),
    translate: (t, { n, m, option, S }) =>
      i64.add(t.xOrSp(n), translateExtended(t, m, option | 0b010, S * scale)),
  };
}

/** Bit 1 of `option` is always set, so the field leaves it out. Bit 0 picks an x register. */
export const INDEX_PATTERN = 'mmmmm option[2] 1 option[0] S';
const LSL = 0b001;
const INDEX_EXTENDS = new Names('lsl, uxtw, sxtw or sxtx', [
  'uxtw',
  'lsl',
  undefined,
  undefined,
  'sxtw',
  'sxtx',
]);

/** `Rm{, extend {#amount}}`, where the amount is 0 or `scale`. */
export function indexOperand(scale: number): Operand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const x = REGISTERS.X.parse(parser);
      const m = x ?? REGISTERS.W.parse(parser);
      if (m === undefined) return false;
      const hasModifier = parser.accept(',');
      const option = hasModifier ? INDEX_EXTENDS.parse(parser) : LSL;
      if (option === undefined) return false;
      if (hasModifier) parser.accept('#');
      const amountAt = parser.skipBlanks();
      const amount = hasModifier ? parser.immediate() : undefined;
      if (hasModifier && option === LSL && !amount) return parser.expected('a number');
      if ((option & 1) !== Number(x !== undefined)) {
        return parser.reject('a w index takes uxtw or sxtw, and an x index takes lsl or sxtx', at);
      }
      const isScaled = amount?.value === BigInt(scale);
      if (amount?.isKnown && !isScaled && amount.value !== 0n) {
        return parser.reject(
          `the shift must be ${scale === 0 ? 0 : `0 or ${scale}`}, not ${amount.value}`,
          amountAt,
        );
      }
      return (
        parser.set('m', m, at) && parser.set('option', option, at) && parser.set('S', Number(isScaled), at)
      );
    },
    print({ m, option, S }) {
      const register = `${(option & 1 ? REGISTERS.X : REGISTERS.W).names[m]}`;
      if (option === LSL && !S) return register;
      return `${register}, ${INDEX_EXTENDS.names[option]}${S ? ` #${scale}` : ''}`;
    },
  };
}

/** The details of a load or store of the registers in the named fields, at consecutive addresses. */
function moving(transfer: Transfer, addressing: Addressing, registers: readonly string[] = ['t']): Details {
  const { access, bytes } = transfer;
  const size = bytes * registers.length;
  const what = `${registers.length > 1 ? 'a pair of registers' : 'a register'} (${8 * bytes} bits, ${addressing.name})`;
  return {
    summary: `${access === 'read' ? 'Load' : 'Store'} ${what}`,
    reserved(fields) {
      const numbers = registers.map((name) => fields[name]);
      if (access === 'read' && numbers[0] === numbers[1])
        return 'loading one register twice is unpredictable';
      const movesBase =
        addressing.writesBack && !transfer.isVector && fields.n !== SP && numbers.includes(fields.n);
      return movesBase ? 'transferring the base register with writeback is unpredictable' : undefined;
    },
    run(cpu, fields) {
      const start = cpu.locate(addressing.address(cpu, fields), size, access);
      for (let i = 0; i < registers.length; i++) transfer.run(cpu, fields[registers[i]], start + i * bytes);
      if (addressing.writesBack) cpu.setXOrSp(fields.n, OFFSET.address(cpu, fields));
    },
    translate(t, fields) {
      const memory = t.access(addressing.translate(t, fields), size, access);
      for (const [i, name] of registers.entries()) transfer.translate(t, fields[name], memory, i * bytes);
      if (addressing.writesBack) t.setXOrSp(fields.n, OFFSET.translate(t, fields));
    },
  };
}

/** A single-register form: its `size` and `opc` bits, and what follows `ldr` or `str` in its name. */
interface Single {
  readonly size: number;
  readonly opc: string;
  readonly suffix: string;
  readonly transfer: Transfer;
}

function singles(): Single[] {
  const integers = ['b', 'h', '', ''].flatMap((suffix, size) => [
    { size, opc: '00', suffix, transfer: integerStore(1 << size) },
    { size, opc: '01', suffix, transfer: integerLoad(1 << size) },
  ]);
  const signed = ['sb', 'sh', 'sw'].flatMap((suffix, size) => [
    { size, opc: '10', suffix, transfer: signedLoad(1 << size, 64) },
    ...(suffix === 'sw' ? [] : [{ size, opc: '11', suffix, transfer: signedLoad(1 << size, 32) }]),
  ]);
  // A q register has size 00, with the top bit of opc set.
  const vectors = [0, 1, 2, 3, 4].flatMap((scale) => [
    { size: scale & 3, opc: `${scale >> 2}0`, suffix: '', transfer: vectorStore(1 << scale) },
    { size: scale & 3, opc: `${scale >> 2}1`, suffix: '', transfer: vectorLoad(1 << scale) },
  ]);
  return [...integers, ...signed, ...vectors];
}

function singleForms({ size, opc, suffix, transfer }: Single): ArmForm[] {
  const scale = Math.log2(transfer.bytes);
  const start = (kind: string): string =>
    `${transfer.access === 'read' ? 'ld' : 'st'}${kind}${suffix} <${transfer.R}t>`;
  const top = `${binary(size, 2)} 111 ${Number(transfer.isVector)}`;
  const unscaled = (mode: string): string => `${top} 00 ${opc} 0 +-offset[8:0] ${mode} nnnnn ttttt`;
  const withOffset = moving(transfer, OFFSET);
  const forms = [
    instruction(
      `${start('r')}, [<Xn|SP>{, #<offset>}]`,
      `${top} 01 ${opc} offset[${scale + 11}:${scale}] nnnnn ttttt`,
      {
        ...withOffset,
        operands: { offset: pageOffsetOperand('offset') },
      },
    ),
    instruction(`${start('r')}, [<Xn|SP>], #<offset>`, unscaled('01'), moving(transfer, POST_INDEX)),
    instruction(`${start('r')}, [<Xn|SP>, #<offset>]!`, unscaled('11'), moving(transfer, PRE_INDEX)),
    instruction(`${start('r')}, [<Xn|SP>, <index>]`, `${top} 00 ${opc} 1 ${INDEX_PATTERN} 10 nnnnn ttttt`, {
      ...moving(transfer, registerOffset(scale)),
      operands: { index: indexOperand(scale) },
    }),
    instruction(`${start('ur')}, [<Xn|SP>{, #<offset>}]`, unscaled('00'), withOffset),
    alias(`${start('r')}, [<Xn|SP>, #<offset>]`, unscaled('00'), INPUT_ONLY),
  ];
  // An unprivileged access is an ordinary one at EL0.
  if (!transfer.isVector)
    forms.push(instruction(`${start('tr')}, [<Xn|SP>{, #<offset>}]`, unscaled('10'), withOffset));
  return forms;
}

/** The loads that have literal and pair forms, with their `opc` bits for each. */
function wideLoads(): {
  literalOpc: string;
  pairOpc: string;
  suffix: string;
  load: Transfer;
  store?: Transfer;
}[] {
  return [
    { literalOpc: '00', pairOpc: '00', suffix: '', load: integerLoad(4), store: integerStore(4) },
    { literalOpc: '01', pairOpc: '10', suffix: '', load: integerLoad(8), store: integerStore(8) },
    { literalOpc: '10', pairOpc: '01', suffix: 'sw', load: signedLoad(4, 64) },
    ...[4, 8, 16].map((bytes, opc) => ({
      literalOpc: binary(opc, 2),
      pairOpc: binary(opc, 2),
      suffix: '',
      load: vectorLoad(bytes),
      store: vectorStore(bytes),
    })),
  ];
}

function literalForms(opc: string, suffix: string, load: Transfer): ArmForm[] {
  const pattern = `${opc} 011 ${Number(load.isVector)} 00 +-offset[20:2] ttttt`;
  return [
    instruction(`ldr${suffix} <${load.R}t>, <label>`, pattern, moving(load, LITERAL)),
    alias(`ldr${suffix} <${load.R}t>, <pooled>`, pattern, {
      ...INPUT_ONLY,
      operands: { pooled: pooledOperand('offset', load.bytes) },
    }),
  ];
}

function pairForms(opc: string, suffix: string, transfer: Transfer): ArmForm[] {
  const { R, bytes, access, isVector } = transfer;
  const scale = Math.log2(bytes);
  const [verb, L] = access === 'read' ? ['ld', 1] : ['st', 0];
  const form = (name: string, address: string, mode: string, addressing: Addressing): ArmForm =>
    instruction(
      `${verb}${name} <${R}t>, <${R}t2>, ${address}`,
      `${opc} 101 ${Number(isVector)} ${mode} ${L} +-offset[${scale + 6}:${scale}] t2[4:0] nnnnn ttttt`,
      moving(transfer, addressing, ['t', 't2']),
    );
  return [
    form(`p${suffix}`, '[<Xn|SP>{, #<offset>}]', '010', OFFSET),
    form(`p${suffix}`, '[<Xn|SP>], #<offset>', '001', POST_INDEX),
    form(`p${suffix}`, '[<Xn|SP>, #<offset>]!', '011', PRE_INDEX),
    ...(suffix ? [] : [form('np', '[<Xn|SP>{, #<offset>}]', '000', OFFSET)]),
  ];
}

export function loadStoreInstructions(): ArmForm[] {
  return [
    ...singles().flatMap(singleForms),
    ...wideLoads().flatMap(({ literalOpc, pairOpc, suffix, load, store }) => [
      ...literalForms(literalOpc, suffix, load),
      ...pairForms(pairOpc, suffix, load),
      ...(store ? pairForms(pairOpc, suffix, store) : []),
    ]),
  ];
}
