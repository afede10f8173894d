// The encodings and addressing modes of LD1 to LD4 and ST1 to ST4.

import type { Operand } from '@lanewise/toolkit/isa';
import { i64 } from '@lanewise/toolkit/wasm';
import { ZR } from '../../state.ts';
import { REGISTERS } from '../../syntax/registers.ts';
import { type ArmForm, type Details, illegalWhenStreaming, instruction } from '../define.ts';
import { ELEMENT_LETTERS, type ElementBits, type Shape, vectorShape } from '../shapes.ts';
import { VECTORS } from './lane-forms.ts';
import { type VectorList, vectorList } from './lists.ts';
import {
  loadLane,
  loadMultiple,
  loadReplicating,
  type StructureTransfer,
  storeLane,
  storeMultiple,
} from './structures.ts';

/** As `Rm`, this means that the base advances by the size of the transfer. */
const BY_SIZE = ZR;

function postIndexOperand(bytes: number): Operand {
  return {
    parse(parser) {
      parser.accept('#');
      const at = parser.skipBlanks();
      const m = REGISTERS.X.parse(parser);
      if (m === ZR) return parser.reject('xzr cannot be a post-index register', at);
      if (m !== undefined) return parser.set('m', m, at);
      const step = parser.immediate();
      if (!step) return parser.expected(String(bytes));
      if (step.isKnown && step.value !== BigInt(bytes)) {
        return parser.reject(
          `the post-index must be ${bytes}, the size of the transfer, not ${step.value}`,
          at,
        );
      }
      return parser.set('m', BY_SIZE, at);
    },
    print: ({ m }) => (m === BY_SIZE ? `#${bytes}` : `x${m}`),
  };
}

/** Only a post-index form has the field `m`. */
function transferring(transfer: StructureTransfer, operands: Details['operands']): Details {
  const { summary, bytes, access } = transfer;
  return {
    summary,
    operands,
    illegalIn: illegalWhenStreaming,
    run(cpu, fields) {
      const { n, m } = fields;
      const base = cpu.xOrSp(n);
      transfer.run(cpu, fields, cpu.locate(base, bytes, access));
      if (m !== undefined) cpu.setXOrSp(n, base + (m === BY_SIZE ? BigInt(bytes) : cpu.x(m)));
    },
    translate(t, fields) {
      const { n, m } = fields;
      transfer.translate(t, fields, t.access(t.xOrSp(n), bytes, access));
      if (m !== undefined) t.setXOrSp(n, i64.add(t.xOrSp(n), m === BY_SIZE ? bytes : t.x(m)));
    },
  };
}

/** The bits of an encoding on either side of those that give the direction and the addressing mode. */
interface Encoding {
  /** Bits 31:24. */
  readonly top: string;
  /** Bit 21. */
  readonly R: number;
  /** Bits 15:10. */
  readonly opcode: string;
}

/** The plain and the post-index form. `start` is the syntax up to the address. */
function addressingForms(
  start: string,
  list: VectorList,
  encoding: Encoding,
  transfer: StructureTransfer,
): ArmForm[] {
  const { top, R, opcode } = encoding;
  const L = Number(transfer.access === 'read');
  const step = `#${transfer.bytes}|Xm`;
  return [
    instruction(
      `${start}, [<Xn|SP>]`,
      `${top} 0 ${L} ${R} 00000 ${opcode} nnnnn ttttt`,
      transferring(transfer, list.operands),
    ),
    instruction(
      `${start}, [<Xn|SP>], <${step}>`,
      `${top} 1 ${L} ${R} mmmmm ${opcode} nnnnn ttttt`,
      transferring(transfer, { ...list.operands, [step]: postIndexOperand(transfer.bytes) }),
    ),
  ];
}

const EVERY_ARRANGEMENT = [...VECTORS, vectorShape(64, 0)];

function multiple(opcode: string, elements: number, registers: number): ArmForm[] {
  return (elements === 1 ? EVERY_ARRANGEMENT : VECTORS).flatMap((shape) => {
    const list = vectorList('t', registers, shape.name);
    const encoding = { top: `0${shape.Q}001100`, R: 0, opcode: `${opcode} ${shape.size}` };
    const layout = { shape, registers, elements };
    return [
      ...addressingForms(`ld${elements} ${list.syntax}`, list, encoding, loadMultiple(layout)),
      ...addressingForms(`st${elements} ${list.syntax}`, list, encoding, storeMultiple(layout)),
    ];
  });
}

/** The lane number is spread over `Q`, `S` and `size`, as far as it needs. */
const LANE_BITS: Readonly<Record<ElementBits, { Q: string; scale: string; Ssize: string }>> = {
  8: { Q: 'index[3]', scale: '00', Ssize: 'index[2:0]' },
  16: { Q: 'index[2]', scale: '01', Ssize: 'index[1:0] 0' },
  32: { Q: 'index[1]', scale: '10', Ssize: 'index[0] 00' },
  64: { Q: 'index[0]', scale: '10', Ssize: '0 01' },
};

/** One less than the number of elements is held in the opcode's low bit and `R`. */
function singleEncoding(Q: string | number, scale: string, elements: number, Ssize: string): Encoding {
  return { top: `0 ${Q} 001101`, R: (elements - 1) & 1, opcode: `${scale} ${(elements - 1) >> 1} ${Ssize}` };
}

function oneLane(bits: ElementBits, elements: number): ArmForm[] {
  const { Q, scale, Ssize } = LANE_BITS[bits];
  const list = vectorList('t', elements, ELEMENT_LETTERS[bits]);
  const encoding = singleEncoding(Q, scale, elements, Ssize);
  return [
    ...addressingForms(`ld${elements} ${list.syntax}[<index>]`, list, encoding, loadLane(bits, elements)),
    ...addressingForms(`st${elements} ${list.syntax}[<index>]`, list, encoding, storeLane(bits, elements)),
  ];
}

function replicating(shape: Shape, elements: number): ArmForm[] {
  const list = vectorList('t', elements, shape.name);
  const encoding = singleEncoding(shape.Q, '11', elements, `0 ${shape.size}`);
  return addressingForms(`ld${elements}r ${list.syntax}`, list, encoding, loadReplicating(shape, elements));
}

export function structureInstructions(): ArmForm[] {
  return [
    multiple('0111', 1, 1),
    multiple('1010', 1, 2),
    multiple('0110', 1, 3),
    multiple('0010', 1, 4),
    multiple('1000', 2, 2),
    multiple('0100', 3, 3),
    multiple('0000', 4, 4),
    ...[1, 2, 3, 4].flatMap((elements) => [
      ...([8, 16, 32, 64] as const).map((bits) => oneLane(bits, elements)),
      ...EVERY_ARRANGEMENT.map((shape) => replicating(shape, elements)),
    ]),
  ].flat();
}
