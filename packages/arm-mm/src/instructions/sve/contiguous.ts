import { u8 } from '@lanewise/numerics';
import type { Fields } from '@lanewise/toolkit';
import { type I64, i64, type Load, v128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { ZR } from '../../state.ts';
import { registerList } from '../../syntax/lists.ts';
import type { ArmTranslator } from '../../translator.ts';
import type { ArmForm, Details } from '../define.ts';
import { sme2 } from '../sme/define.ts';
import { ELEMENTS, type Element, highRegister, sve } from './define.ts';
import {
  counterMask,
  FIRST_COUNTER,
  type Mask,
  predicateMask,
  requireAllActive,
  requireFullCounter,
} from './predicate-state.ts';

/** How the address of the first element is formed. */
interface Addressing {
  readonly syntax: string;
  address(cpu: ArmCpu, fields: Fields): bigint;
  translate(t: ArmTranslator, fields: Fields): I64;
}

const PLUS_VECTORS: Addressing = {
  syntax: '[<Xn|SP>{, #<imm>, mul vl}]',
  address: (cpu, { n, imm }) => cpu.xOrSp(n) + BigInt(imm * cpu.z.bytes),
  translate: (t, { n, imm }) => i64.add(t.xOrSp(n), imm * t.vectorBytes),
};

const PLUS_BYTES: Addressing = {
  syntax: '[<Xn|SP>{, #<imm>}]',
  address: (cpu, { n, imm }) => cpu.xOrSp(n) + BigInt(imm),
  translate: (t, { n, imm }) => i64.add(t.xOrSp(n), imm),
};

function plusElements({ bytes }: Element): Addressing {
  const scale = Math.log2(bytes);
  return {
    syntax: scale === 0 ? '[<Xn|SP>, <Xm>{, lsl #0}]' : `[<Xn|SP>, <Xm>, lsl #${scale}]`,
    address: (cpu, { n, m }) => cpu.xOrSp(n) + (cpu.x(m) << BigInt(scale)),
    translate: (t, { n, m }) => i64.add(t.xOrSp(n), i64.shl(t.x(m), scale)),
  };
}

/** Checks every active element before any is moved. Inactive ones never fault. */
function locateActive(
  cpu: ArmCpu,
  start: bigint,
  length: number,
  { bytes }: Element,
  mask: Mask,
  access: 'read' | 'write',
): { byte: number; offset: number }[] {
  const active: { byte: number; offset: number }[] = [];
  for (let byte = 0; byte < length; byte += bytes) {
    if (mask(byte)) active.push({ byte, offset: cpu.locate(start + BigInt(byte), bytes, access) });
  }
  return active;
}

/** Inactive elements are zero. */
function loadActive(cpu: ArmCpu, start: bigint, length: number, element: Element, mask: Mask): Uint8Array {
  const loaded = new Uint8Array(length);
  for (const { byte, offset } of locateActive(cpu, start, length, element, mask, 'read')) {
    for (let i = 0; i < element.bytes; i++) loaded[byte + i] = cpu.memory.linear[offset + i];
  }
  return loaded;
}

/** One vector goes by a predicate, and a group of them by a counter. */
function transfer(
  access: 'read' | 'write',
  element: Element,
  count: number,
  addressing: Addressing,
): Details {
  const what = count === 1 ? 'a vector' : `${count} consecutive vectors`;
  return {
    summary: `${access === 'read' ? 'Load' : 'Store'} the active elements of ${what}`,
    operands: {
      list: registerList({ bank: 'Z', field: 't', count, suffix: element.T }),
      PNg: highRegister('g', 'pn', FIRST_COUNTER, 8),
    },
    run(cpu, fields) {
      const { z } = cpu;
      const mask = count === 1 ? predicateMask(cpu, fields.g) : counterMask(cpu, FIRST_COUNTER + fields.g);
      const start = addressing.address(cpu, fields);
      if (access === 'read') {
        const loaded = loadActive(cpu, start, count * z.bytes, element, mask);
        for (let r = 0; r < count; r++)
          z.lanes(fields.t + r, u8).set(loaded.subarray(r * z.bytes, (r + 1) * z.bytes));
        return;
      }
      for (const { byte, offset } of locateActive(cpu, start, count * z.bytes, element, mask, 'write')) {
        const source = z.offsetOf(fields.t + Math.floor(byte / z.bytes)) + (byte % z.bytes);
        cpu.memory.linear.copyWithin(offset, source, source + element.bytes);
      }
    },
    translate(t, fields) {
      if (count === 1) requireAllActive(t, fields.g, element.bytes);
      else requireFullCounter(t, FIRST_COUNTER + fields.g, element.bytes);
      const memory = t.access(addressing.translate(t, fields), count * t.vectorBytes, access);
      for (let at = 0; at < count * t.vectorBytes; at += 16) {
        const register = fields.t + Math.floor(at / t.vectorBytes);
        const segment = (at % t.vectorBytes) / 16;
        if (access === 'read') t.setZ(register, segment, memory.load(v128.load, at));
        else memory.store(v128.store, t.z(register, segment), at);
      }
    },
  };
}

const indexIsZero = ({ m }: Fields): string | undefined => (m === ZR ? 'the index cannot be xzr' : undefined);

function singleVectorForms(element: Element): ArmForm[] {
  const { letter, size } = element;
  const indexed = plusElements(element);
  const load = `ld1${letter} <list>, <Pg>/z`;
  const store = `st1${letter} <list>, <Pg>`;
  return [
    sve(
      `${load}, ${PLUS_VECTORS.syntax}`,
      `1010010 ${size} ${size} 0 +-imm[3:0] 101 ggg nnnnn ttttt`,
      transfer('read', element, 1, PLUS_VECTORS),
    ),
    sve(`${load}, ${indexed.syntax}`, `1010010 ${size} ${size} mmmmm 010 ggg nnnnn ttttt`, {
      ...transfer('read', element, 1, indexed),
      reserved: indexIsZero,
    }),
    sve(
      `${store}, ${PLUS_VECTORS.syntax}`,
      `1110010 ${size} ${size} 0 +-imm[3:0] 111 ggg nnnnn ttttt`,
      transfer('write', element, 1, PLUS_VECTORS),
    ),
    sve(`${store}, ${indexed.syntax}`, `1110010 ${size} ${size} mmmmm 010 ggg nnnnn ttttt`, {
      ...transfer('write', element, 1, indexed),
      reserved: indexIsZero,
    }),
  ];
}

function multiVectorForms(element: Element, count: 2 | 4): ArmForm[] {
  const { letter, size } = element;
  const indexed = plusElements(element);
  const [imm, N, Zt] = count === 2 ? ['+-imm[4:1]', 0, 't[4:1] 0'] : ['+-imm[5:2]', 1, 't[4:2] 00'];
  return (['read', 'write'] as const).flatMap((access, isStore) => {
    const start = isStore ? `st1${letter} <list>, <PNg>` : `ld1${letter} <list>, <PNg>/z`;
    const rest = `${N} ${size} ggg nnnnn ${Zt}`;
    return [
      sme2(
        `${start}, ${PLUS_VECTORS.syntax}`,
        `10100000 01${isStore} 0 ${imm} ${rest}`,
        transfer(access, element, count, PLUS_VECTORS),
      ),
      sme2(
        `${start}, ${indexed.syntax}`,
        `10100000 00${isStore} mmmmm ${rest}`,
        transfer(access, element, count, indexed),
      ),
    ];
  });
}

function replicateQuadword(element: Element, addressing: Addressing): Details {
  return {
    summary: 'Load the active elements of 128 bits, and repeat them through a vector',
    operands: { list: registerList({ bank: 'Z', field: 't', count: 1, suffix: element.T }) },
    run(cpu, fields) {
      const loaded = loadActive(
        cpu,
        addressing.address(cpu, fields),
        16,
        element,
        predicateMask(cpu, fields.g),
      );
      for (let at = 0; at < cpu.z.bytes; at += 16) cpu.z.lanes(fields.t, u8).set(loaded, at);
    },
    translate(t, fields) {
      requireAllActive(t, fields.g, element.bytes, 1);
      const loaded = t.let(t.access(addressing.translate(t, fields), 16, 'read').load(v128.load));
      for (let segment = 0; segment < t.vectorBytes / 16; segment++) t.setZ(fields.t, segment, loaded);
    },
  };
}

const SPLATS: Readonly<Record<number, Load<'v128'>>> = {
  8: v128.load8Splat,
  16: v128.load16Splat,
  32: v128.load32Splat,
  64: v128.load64Splat,
};

function replicatingForms(element: Element): ArmForm[] {
  const { letter, size, bits, bytes, T } = element;
  const indexed = plusElements(element);
  const quadword = `ld1rq${letter} <list>, <Pg>/z`;
  const scale = Math.log2(bytes);
  return [
    sve(
      `${quadword}, ${PLUS_BYTES.syntax}`,
      `1010010 ${size} 00 0 +-imm[7:4] 001 ggg nnnnn ttttt`,
      replicateQuadword(element, PLUS_BYTES),
    ),
    sve(`${quadword}, ${indexed.syntax}`, `1010010 ${size} 00 mmmmm 000 ggg nnnnn ttttt`, {
      ...replicateQuadword(element, indexed),
      reserved: indexIsZero,
    }),
    sve(
      `ld1r${letter} <list>, <Pg>/z, ${PLUS_BYTES.syntax}`,
      `1000010 ${size} 1 imm[${scale + 5}:${scale}] 1 ${size} ggg nnnnn ttttt`,
      {
        summary: 'Load one element into every active element of a vector',
        operands: { list: registerList({ bank: 'Z', field: 't', count: 1, suffix: T }) },
        run(cpu, fields) {
          const mask = predicateMask(cpu, fields.g);
          const address = PLUS_BYTES.address(cpu, fields);
          const result = new Uint8Array(cpu.z.bytes);
          let value: Uint8Array | undefined;
          for (let byte = 0; byte < result.length; byte += bytes) {
            if (!mask(byte)) continue;
            value ??= loadActive(cpu, address, bytes, element, () => true);
            result.set(value, byte);
          }
          cpu.z.lanes(fields.t, u8).set(result);
        },
        translate(t, fields) {
          requireAllActive(t, fields.g, bytes);
          const loaded = t.let(t.access(PLUS_BYTES.translate(t, fields), bytes, 'read').load(SPLATS[bits]));
          for (let segment = 0; segment < t.vectorBytes / 16; segment++) t.setZ(fields.t, segment, loaded);
        },
      },
    ),
  ];
}

export function contiguousInstructions(): ArmForm[] {
  return ELEMENTS.flatMap((element) => [
    ...singleVectorForms(element),
    ...multiVectorForms(element, 2),
    ...multiVectorForms(element, 4),
    ...replicatingForms(element),
  ]);
}
