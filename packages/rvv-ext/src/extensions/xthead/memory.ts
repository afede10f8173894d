import type { Fields } from '@lanewise/toolkit/isa';
import { type I64, i64 } from '@lanewise/toolkit/wasm';
import type { AccessSize, Hart } from '../../cpu.ts';
import { binary, type HartForm, instruction, type Xlen } from '../../define.ts';
import { unsigned } from '../../integer-forms.ts';
import type { Plan } from '../../plan.ts';
import type { HartTranslator } from '../../translator.ts';
import { DOUBLE, floatInstruction, SINGLE } from '../f/forms.ts';
import { CUSTOM_0 } from './encoding.ts';

/** A load or a store of one size. The register `n` is what it fills or stores. */
interface Transfer {
  readonly kind: 'l' | 's';
  readonly size: AccessSize;
  /** As in `lbu`. */
  readonly suffix: string;
  readonly summary: string;
  /** The top three bits of an indexed form. */
  readonly code: string;
  readonly funct3: string;
  run(hart: Hart, n: number, address: bigint): void;
  translate(t: HartTranslator, n: number, address: I64): void;
}

const LETTERS = { 1: 'b', 2: 'h', 4: 'w', 8: 'd' } as const;

function load(size: AccessSize, signedness: 'signed' | 'unsigned'): Transfer {
  const isSigned = signedness === 'signed';
  return {
    kind: 'l',
    size,
    suffix: LETTERS[size] + (isSigned ? '' : 'u'),
    summary: `Load ${8 * size} ${signedness} bits`,
    code: `${isSigned ? 0 : 1}${binary(Math.log2(size), 2)}`,
    funct3: '100',
    run(hart, n, address) {
      const value = hart.load(address, size);
      hart.setX(n, isSigned ? BigInt.asIntN(8 * size, value) : value);
    },
    translate: (t, n, address) => t.setX(n, t.loadInteger(address, size, signedness)),
  };
}

function store(size: AccessSize): Transfer {
  return {
    kind: 's',
    size,
    suffix: LETTERS[size],
    summary: `Store ${8 * size} bits`,
    code: `0${binary(Math.log2(size), 2)}`,
    funct3: '101',
    run: (hart, n, address) => hart.store(address, size, hart.x(n)),
    translate: (t, n, address) => t.storeInteger(address, size, t.x(n)),
  };
}

/** rs1 plus an index in rs2, shifted left. */
interface Indexing {
  /** As in `lurb`. */
  readonly infix: string;
  readonly code: string;
  readonly summary: string;
  address(hart: Hart, fields: Fields): bigint;
  translate(t: HartTranslator, fields: Fields): I64;
}

function indexing(isWord: boolean): Indexing {
  return {
    infix: isWord ? 'ur' : 'r',
    code: isWord ? '10' : '00',
    summary: `at rs1 plus ${isWord ? 'the unsigned low word of rs2' : 'rs2'}, shifted left`,
    address: (hart, { rs1, rs2, shamt }) =>
      hart.x(rs1) + ((isWord ? unsigned(hart.x(rs2), 32) : hart.x(rs2)) << BigInt(shamt)),
    translate: (t, { rs1, rs2, shamt }) =>
      t.wrap(i64.add(t.x(rs1), i64.shl(isWord ? i64.extendU(t.w(rs2)) : t.x(rs2), shamt))),
  };
}

function indexed(transfer: Transfer, index: Indexing): HartForm {
  const { kind, suffix, code, funct3, summary } = transfer;
  const bits = `${code} ${index.code} shamt[1:0] rs2 rs1 ${funct3} rd ${CUSTOM_0}`;
  return instruction(`th.${kind}${index.infix}${suffix} <rd>, <rs1>, <rs2>, <shamt>`, bits, {
    summary: `${summary} ${index.summary}`,
    run: (hart, fields) => transfer.run(hart, fields.rd, index.address(hart, fields)),
    translate: (t, fields) => transfer.translate(t, fields.rd, index.translate(t, fields)),
  });
}

function incrementing(transfer: Transfer, when: 'before' | 'after'): HartForm {
  const { kind, suffix, code, funct3, summary } = transfer;
  const isBefore = when === 'before';
  const bits = `${code} ${isBefore ? '01' : '11'} shamt[1:0] +-imm[4:0] rs1 ${funct3} rd ${CUSTOM_0}`;
  return instruction(`th.${kind}${suffix}i${when[0]} <rd>, (<rs1>), <imm>, <shamt>`, bits, {
    summary: `${summary}, and add the shifted immediate to rs1 ${when} that`,
    reserved: ({ rd, rs1 }) => (kind === 'l' && rd === rs1 ? 'rd and rs1 must differ' : undefined),
    run(hart, { rd, rs1, imm, shamt }) {
      const next = hart.address(rs1, imm << shamt);
      transfer.run(hart, rd, isBefore ? next : hart.address(rs1));
      hart.setX(rs1, next);
    },
    translate(t, { rd, rs1, imm, shamt }) {
      const next = t.address(rs1, imm << shamt);
      transfer.translate(t, rd, isBefore ? next : t.address(rs1));
      t.setX(rs1, next);
    },
  });
}

export function indexedAccesses(xlen: Xlen): HartForm[] {
  const sizes = ([1, 2, 4, 8] as const).filter((size) => 8 * size <= xlen);
  const transfers = sizes.flatMap((size) => [
    load(size, 'signed'),
    ...(8 * size < xlen ? [load(size, 'unsigned')] : []),
    store(size),
  ]);
  return transfers.flatMap((transfer) => [
    indexed(transfer, indexing(false)),
    indexed(transfer, indexing(true)),
    incrementing(transfer, 'before'),
    incrementing(transfer, 'after'),
  ]);
}

export function indexedFloatAccesses(plan: Plan): HartForm[] {
  const indexings = plan.xlen === 64 ? [indexing(false), indexing(true)] : [indexing(false)];
  return [SINGLE, DOUBLE].flatMap(({ bits, size: letter, width }) =>
    indexings.flatMap(({ infix, code, summary, address, translate }) => {
      const size = (bits / 8) as AccessSize;
      const feature = bits === 64 ? 'd' : undefined;
      const rest = `${infix}${letter} <fd>, <rs1>, <rs2>, <shamt>`;
      const pattern = (funct3: string): string =>
        `${width} ${code} shamt[1:0] rs2 rs1 ${funct3} fd ${CUSTOM_0}`;
      return [
        floatInstruction(plan, `th.fl${rest}`, pattern('110'), {
          summary: `Load a ${bits}-bit float ${summary}`,
          feature,
          run: (unit, fields, hart) => unit.setBoxed(fields.fd, hart.load(address(hart, fields), size), bits),
          translate: (unit, fields, t) =>
            unit.setBoxed(fields.fd, t.loadInteger(translate(t, fields), size, 'unsigned'), bits),
        }),
        floatInstruction(plan, `th.fs${rest}`, pattern('111'), {
          summary: `Store a ${bits}-bit float ${summary}`,
          feature,
          run: (unit, fields, hart) => hart.store(address(hart, fields), size, unit.raw(fields.fd)),
          translate: (unit, fields, t) => t.storeInteger(translate(t, fields), size, unit.raw(fields.fd)),
        }),
      ];
    }),
  );
}

function pair(transfer: Transfer, funct5: string): HartForm {
  const { kind, size, suffix, funct3, summary } = transfer;
  const shift = Math.log2(2 * size);
  const isLoad = kind === 'l';
  const syntax = `th.${kind}${suffix}d <rd>, <rs2>, (<rs1>), <uimm>, ${shift}`;
  return instruction(syntax, `${funct5} uimm[1:0] rs2 rs1 ${funct3} rd ${CUSTOM_0}`, {
    summary: `${summary} twice, from rs1 plus the shifted immediate up`,
    reserved: ({ rd, rs1, rs2 }) =>
      isLoad && new Set([rd, rs1, rs2]).size < 3 ? 'the three registers must differ' : undefined,
    run(hart, { rd, rs1, rs2, uimm }) {
      const address = hart.address(rs1, uimm << shift);
      // If either half faults, nothing changes.
      hart.locate(address, 2 * size, isLoad ? 'read' : 'write');
      transfer.run(hart, rd, address);
      transfer.run(hart, rs2, address + BigInt(size));
    },
    translate(t, { rd, rs1, rs2, uimm }) {
      if (isLoad) {
        transfer.translate(t, rd, t.address(rs1, uimm << shift));
        transfer.translate(t, rs2, t.address(rs1, (uimm << shift) + size));
        return;
      }
      const both = t.access(t.address(rs1, uimm << shift), 2 * size, 'write');
      for (const [i, n] of [rd, rs2].entries())
        both.store(size === 8 ? i64.store : i64.store32, t.x(n), i * size);
    },
  });
}

export function pairAccesses(xlen: Xlen): HartForm[] {
  return [
    pair(load(4, 'signed'), '11100'),
    pair(load(4, 'unsigned'), '11110'),
    pair(store(4), '11100'),
    ...(xlen === 64 ? [pair(load(8, 'signed'), '11111'), pair(store(8), '11111')] : []),
  ];
}
