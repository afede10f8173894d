import { bytesToValue, type Fields, hex } from '@lanewise/toolkit/isa';
import type { Hart } from '../cpu.ts';
import { f } from '../extensions/f/index.ts';
import { type VectorUnit, zve32x } from '../extensions/v/index.ts';
import { STATE } from '../state.ts';

export interface Running {
  readonly mnemonic: string;
  readonly fields: Fields;
  readonly word: bigint;
  readonly length: number;
}

/** Registers of one kind, which lie side by side in linear memory. */
interface RegisterFile {
  readonly prefix: 'x' | 'f' | 'v';
  readonly start: number;
  readonly stride: number;
  readonly bytes: number;
}

/** Spike orders entries by register number, and then like this. */
const RANKS = { x: 0, f: 1, v: 2, vectorType: 3, csr: 4 } as const;
const RANK_COUNT = 16;

/** Spike logs a write to one of these as writes to its parts. */
const COMPOSITES: Readonly<Record<string, readonly string[]>> = {
  fcsr: ['fflags', 'frm'],
  vcsr: ['vxsat', 'vxrm'],
};

const WIDENS_INTEGERS = /^vw(add|sub|mul|macc)/;

const REGISTER_COUNT = 32;

/** The registers that each instruction writes, changed or not, as Spike lists them. */
export class Writes {
  private readonly hart: Hart;
  private readonly vectors?: VectorUnit;
  private readonly files: RegisterFile[];
  /** The CSRs that instructions write as a side effect, by their place in linear memory. */
  private readonly csrsByOffset = new Map<number, string>();
  private readonly csrNumbers: ReadonlyMap<string, number>;
  /** Spike has only these. */
  private readonly standard: ReadonlySet<string>;
  private readonly offsets = new Set<number>();
  /** Before an instruction that is not standard, whose writes may show only as changes. */
  private before?: { readonly vectors?: Uint8Array; readonly csrs: readonly bigint[] };
  /** Spike describes a vector access by the last type that was asked for, even if it was refused. */
  private requestedType = -1n;
  private typeBefore = 0n;

  constructor(hart: Hart) {
    const { plan } = hart;
    this.hart = hart;
    this.files = [{ prefix: 'x', start: STATE.x, stride: 8, bytes: hart.xlen / 8 }];
    if (plan.has('f')) {
      const { registers, flen, flags } = plan.layoutOf(f);
      this.files.push({ prefix: 'f', start: registers, stride: 8, bytes: flen / 8 });
      this.csrsByOffset.set(flags.offset, 'fflags');
    }
    if (plan.has('zve32x')) {
      this.vectors = hart.stateOf(zve32x);
      const { registers, vlenb, vl, vstart, vxsat } = this.vectors.layout;
      this.files.push({ prefix: 'v', start: registers, stride: vlenb, bytes: vlenb });
      this.csrsByOffset.set(vl.offset, 'vl').set(vstart, 'vstart').set(vxsat, 'vxsat');
    }
    this.csrNumbers = new Map([...plan.csrs.values()].map(({ name, number }) => [name, number]));
    const ratified = plan.isa.extensions.filter((extension) => extension.ratified);
    this.standard = new Set(ratified.flatMap((it) => plan.definitionsOf(it).map(({ mnemonic }) => mnemonic)));
  }

  /** Call it before each instruction. */
  start({ mnemonic, fields }: Running): void {
    const { hart, vectors } = this;
    this.offsets.clear();
    hart.onWrite = this.note;
    this.before = this.standard.has(mnemonic)
      ? undefined
      : {
          vectors: vectors?.bytes(0, REGISTER_COUNT).slice(),
          csrs: this.storedCsrs().map((it) => this.csr(it)),
        };
    if (!mnemonic.startsWith('vset') || !vectors) return;
    this.typeBefore = this.csr('vtype');
    this.requestedType = fields.rs2 === undefined ? BigInt(fields.vtypei) : hart.unsignedX(fields.rs2);
  }

  entries(running: Running): string[] {
    const { mnemonic } = running;
    this.noteChangedVectors();
    if (WIDENS_INTEGERS.test(mnemonic)) this.noteNarrowDestination(running.fields.vd);
    const entries = new Map<number, string>();
    const add = (number: number, rank: number, text: () => string): void => {
      const key = number * RANK_COUNT + rank;
      if (!entries.has(key)) entries.set(key, text());
    };
    for (const offset of this.offsets) {
      const file = this.files.find(
        ({ start, stride }) => offset >= start && offset < start + REGISTER_COUNT * stride,
      );
      if (!file) continue;
      const n = Math.floor((offset - file.start) / file.stride);
      add(n, RANKS[file.prefix], () => this.register(file, n));
    }
    for (const name of this.csrsWrittenBy(running)) {
      const number = this.csrNumbers.get(name) ?? 0;
      add(number, RANKS.csr, () => `c${number}_${name} ${hex(this.csr(name), this.hart.xlen / 4)}`);
    }
    const sorted = [...entries].sort(([a], [b]) => a - b);
    const texts = sorted.map(([, text]) => text);
    const isVector = /^v(?!set)/.test(mnemonic) || texts.some((text) => text.startsWith('v'));
    if (!isVector || !this.vectors) return texts;
    const beforeType = sorted.filter(([key]) => key < RANKS.v).length;
    return texts.toSpliced(beforeType, 0, this.vectorType(this.vectors));
  }

  private readonly note = (offset: number): void => {
    this.offsets.add(offset);
  };

  private noteChangedVectors(): void {
    const { before, vectors } = this;
    if (!before?.vectors || !vectors) return;
    const now = vectors.bytes(0, REGISTER_COUNT);
    for (let at = 0; at < now.length; at++)
      if (now[at] !== before.vectors[at]) this.note(vectors.offsetOf(0, at));
  }

  /** Spike also lists the register where each element of a widened result would be if it were narrow. */
  private noteNarrowDestination(vd: number): void {
    if (!this.vectors) return;
    const [start, end] = [this.vectors.offsetOf(vd), this.vectors.offsetOf(REGISTER_COUNT)];
    for (const offset of [...this.offsets])
      if (offset >= start && offset < end) this.note((start + offset) / 2);
  }

  private csrsWrittenBy({ mnemonic, fields }: Running): readonly string[] {
    const { hart, before } = this;
    const implicit = [...this.csrsByOffset]
      .filter(([offset]) => this.offsets.has(offset))
      .map(([, name]) => name);
    if (before)
      return [...implicit, ...this.storedCsrs().filter((name, i) => this.csr(name) !== before.csrs[i])];
    if (mnemonic === 'mret') return hart.xlen === 32 ? ['mstatus', 'mstatush'] : ['mstatus'];
    if (mnemonic.startsWith('vset')) {
      const keepsLength = fields.rd === 0 && fields.rs1 === 0 && this.vectors?.validType;
      const keepsType = this.typeBefore === this.requestedType;
      return ['vstart', ...(keepsLength ? [] : ['vl']), ...(keepsType ? [] : ['vtype'])];
    }
    if (!mnemonic.startsWith('csrr')) return implicit;
    const name = hart.csrs.get(fields.csr)?.name;
    const isWrite = mnemonic.startsWith('csrrw') || (fields.rs1 ?? fields.uimm) !== 0;
    return name && isWrite ? (COMPOSITES[name] ?? [name]) : [];
  }

  private storedCsrs(): string[] {
    const stored = [...this.hart.csrs.values()].filter(({ parts }) =>
      parts.some((it) => it.write && !it.isView),
    );
    return stored.map(({ name }) => name);
  }

  private csr(name: string): bigint {
    return this.hart.csrs.get(this.csrNumbers.get(name) ?? 0)?.read(this.hart) ?? 0n;
  }

  private register({ prefix, start, stride, bytes }: RegisterFile, n: number): string {
    const offset = start + n * stride;
    const value = bytesToValue(this.hart.memory.linear.subarray(offset, offset + bytes));
    return `${prefix}${String(n).padEnd(2)} ${hex(value, 2 * bytes)}`;
  }

  /** Such as `e32 mf2 l4`. */
  private vectorType({ validType, vl }: VectorUnit): string {
    const sew = validType?.sew ?? 8 << Number(BigInt.asUintN(3, this.requestedType >> 3n));
    const lmul = validType?.lmul ?? 2 ** Number(BigInt.asIntN(3, this.requestedType));
    return `e${sew} ${lmul < 1 ? `mf${1 / lmul}` : `m${lmul}`} l${vl}`;
  }
}
