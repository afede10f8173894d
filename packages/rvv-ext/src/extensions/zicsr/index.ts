import { type Fields, hex } from '@lanewise/toolkit/isa';
import { type I64, i64 } from '@lanewise/toolkit/wasm';
import { type Hart, illegal } from '../../cpu.ts';
import type { CsrParts } from '../../csr.ts';
import { alias, type Definition, defineExtension, INPUT_ONLY, instruction } from '../../define.ts';
import { needsExtension } from '../../instruction-set.ts';
import type { Plan } from '../../plan.ts';
import type { HartTranslator } from '../../translator.ts';
import { unimplemented } from '../i/system.ts';
import { sm } from '../sm/index.ts';
import { csrOperand } from './names.ts';

interface Update {
  readonly letter: string;
  readonly code: string;
  readonly summary: string;
  compute(old: bigint, operand: bigint): bigint;
  translate(old: I64, operand: I64): I64;
}

// biome-ignore format: a table
const UPDATES: readonly Update[] = [
  { letter: 'w', code: '01', summary: 'write it', compute: (_, bits) => bits, translate: (_, bits) => bits },
  { letter: 's', code: '10', summary: 'set bits in it', compute: (old, bits) => old | bits, translate: i64.or },
  { letter: 'c', code: '11', summary: 'clear bits in it', compute: (old, bits) => old & ~bits, translate: (old, bits) => i64.and(old, i64.xor(bits, -1)) },
];

const isReadOnly = (csr: number): boolean => csr >> 10 === 0b11;
const isPrivileged = (csr: number): boolean => ((csr >> 8) & 0b11) !== 0;

/** Setting or clearing with x0 or 0 is only a read. */
const writes = ({ letter }: Update, { rs1, uimm }: Fields): boolean => letter === 'w' || (rs1 ?? uimm) !== 0;

function whyMissing(plan: Plan, number: number): string {
  const inAnother = plan.searchOthers((other, added) => {
    const csr = added.csrs?.(other.layoutOf(added), other).find((it) => it.number === number);
    return csr && `${csr.name} ${needsExtension(plan, added.name)}`;
  });
  return inAnother ?? `there is no CSR ${hex(number)}`;
}

function whyForbidden(hart: Hart, csr: CsrParts, isWrite: boolean): string | undefined {
  if (isWrite && isReadOnly(csr.number)) return `${csr.name} is read-only`;
  if (isPrivileged(csr.number) && hart.stateOf(sm).isUser) return `${csr.name} is closed to user mode`;
  return undefined;
}

function access(hart: Hart, fields: Fields, update: Update): void {
  const csr = hart.csrs.get(fields.csr);
  const isWrite = writes(update, fields);
  const problem = csr?.illegalIn(hart.mode);
  if (problem) throw illegal(problem);
  const refusal = csr && whyForbidden(hart, csr, isWrite);
  if (!csr || refusal) {
    // Start-up code finds out what the hart has by trying, with a handler in place.
    const traps = hart.stateOf(sm);
    if (!traps.hasHandler) throw illegal(refusal ?? whyMissing(hart.plan, fields.csr));
    traps.enterAsIllegal();
    return;
  }
  const old = csr.read(hart);
  const operand = fields.rs1 === undefined ? BigInt(fields.uimm) : hart.x(fields.rs1);
  if (isWrite) csr.write(hart, update.compute(old, operand));
  hart.setX(fields.rd, old);
}

function translateAccess(t: HartTranslator, fields: Fields, update: Update): void {
  const csr = t.plan.csrs.get(fields.csr);
  const isWrite = writes(update, fields);
  const isAllowed =
    csr && !csr.illegalIn(t.mode) && !isPrivileged(csr.number) && !(isWrite && isReadOnly(csr.number));
  if (!isAllowed || !csr.parts.every((part) => part.translateRead && (!isWrite || part.translateWrite))) {
    t.decline();
    return;
  }
  const reads = csr.parts.flatMap((part) => part.translateRead?.(t) ?? []);
  const old = t.let(t.wrap(reads.reduce((all, bits) => i64.or(all, bits))));
  t.setX(fields.rd, old);
  if (!isWrite) return;
  const known = fields.rs1 === 0 ? 0 : fields.uimm;
  const value = t.let(
    t.wrap(update.translate(old, known === undefined ? t.x(fields.rs1) : i64.const(known))),
  );
  for (const part of csr.parts) part.translateWrite?.(t, value, update.letter === 'w' ? known : undefined);
}

function accesses(update: Update): Definition[] {
  const { letter, code, summary } = update;
  const details = {
    summary: `Read a CSR and ${summary}`,
    run: (hart: Hart, fields: Fields) => access(hart, fields, update),
    translate: (t: HartTranslator, fields: Fields) => translateAccess(t, fields, update),
  };
  const withRegister = (rd: string): string => `csr[11:0] rs1 0${code} ${rd} 1110011`;
  const withImmediate = (rd: string): string => `csr[11:0] uimm[4:0] 1${code} ${rd} 1110011`;
  return [
    instruction(`csrr${letter} <rd>, <csr>, <rs1>`, withRegister('rd'), details),
    instruction(`csrr${letter}i <rd>, <csr>, <uimm>`, withImmediate('rd'), details),
    alias(`csr${letter} <csr>, <rs1>`, withRegister('00000')),
    alias(`csr${letter}i <csr>, <uimm>`, withImmediate('00000')),
    alias(`csrr${letter} <rd>, <csr>, <uimm>`, withImmediate('rd'), INPUT_ONLY),
    alias(`csr${letter} <csr>, <uimm>`, withImmediate('00000'), INPUT_ONLY),
  ];
}

export const zicsr = defineExtension({
  name: 'zicsr',
  summary: 'Control and status register instructions',
  ratified: '2.0',
  operands: (plan) => ({ csr: csrOperand(plan) }),
  instructions: () => [
    alias('csrr <rd>, <csr>', 'csr[11:0] 00000 010 rd 1110011'),
    ...UPDATES.flatMap(accesses),
    // A write to the read-only `cycle`.
    instruction('unimp', '1100 0000 0000 00000 001 00000 1110011', {
      summary: 'An instruction that is always illegal',
      overrides: true,
      run: unimplemented,
    }),
  ],
});
