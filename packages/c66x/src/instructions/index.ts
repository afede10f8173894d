// The instruction table: every form, with the decoder and the encoder that follow from them.

import { type Fields, type Instruction, InstructionTable, instruction, pseudo } from '@lanewise/toolkit/isa';
import { a, b, type Side, sideOf } from '../state.ts';
import { ALIASES } from './aliases.ts';
import { arithmeticForms } from './arithmetic.ts';
import { branchForms } from './branch.ts';
import { complexForms } from './complex.ts';
import { constantForms } from './constants.ts';
import { controlForms } from './control.ts';
import { dotProductForms } from './dot-product.ts';
import { floatForms } from './float.ts';
import { conversionForms } from './float-convert.ts';
import { CONDITIONAL, type Context, type Decoded, type Form } from './form.ts';
import { logicForms } from './logic.ts';
import { loopForms } from './loop.ts';
import { memoryForms } from './memory.ts';
import { multiplyForms } from './multiply.ts';
import type { Operand, Predicate, Registers, Unit, UnitKind } from './operands.ts';
import { packForms } from './pack.ts';
import { shiftForms } from './shift.ts';

/** Where an instruction stands. */
export type Location = Omit<Context, 'side'>;

/** The register that each value of `creg` tests. */
export const PREDICATE_REGISTERS: readonly (number | undefined)[] = [
  undefined,
  b(0),
  b(1),
  b(2),
  a(1),
  a(2),
  a(0),
];

const GROUPS = [
  arithmeticForms,
  logicForms,
  shiftForms,
  packForms,
  multiplyForms,
  dotProductForms,
  complexForms,
  floatForms,
  conversionForms,
  constantForms,
  memoryForms,
  branchForms,
  controlForms,
  loopForms,
];

const NOWHERE: Location = { fetchAddress: 0, hasHeader: false };

let knownForms: Map<string, Form[]> | undefined;
let known:
  | { table: InstructionTable; forms: Map<Instruction, Form>; entries: Map<Form, Instruction> }
  | undefined;

function formsByMnemonic(): Map<string, Form[]> {
  if (knownForms) return knownForms;
  knownForms = new Map();
  for (const form of GROUPS.flatMap((group) => group())) {
    knownForms.set(form.mnemonic, [...(knownForms.get(form.mnemonic) ?? []), form]);
  }
  return knownForms;
}

export function allForms(): Form[] {
  return [...formsByMnemonic().values()].flat();
}

/** Where two forms take the same text, the earlier one is used. */
export function formsOf(mnemonic: string): readonly Form[] {
  return formsByMnemonic().get(mnemonic) ?? [];
}

function takesPredicate({ bits }: Form): boolean {
  return bits.startsWith(CONDITIONAL);
}

function build(): NonNullable<typeof known> {
  const entries = new Map(allForms().map((form) => [form, entryFor(form)]));
  const aliases = Object.entries(ALIASES).map(([mnemonic, { syntax, summary }]) =>
    pseudo(`${mnemonic} ${syntax}`, { summary }),
  );
  const table = new InstructionTable(
    [...entries.values()],
    { operand: () => undefined, isReservedName: () => false },
    aliases,
  );
  return { table, entries, forms: new Map([...entries].map(([form, entry]) => [entry, form])) };
}

function tables(): NonNullable<typeof known> {
  known ??= build();
  return known;
}

/** The forms as toolkit sees them, for decoding and for `explain`. */
export function instructionTable(): InstructionTable {
  return tables().table;
}

function entryFor(form: Form): Instruction {
  const unit = form.unit ? ` .${form.unit}${form.side === 1 ? 2 : ''}` : '';
  return instruction(
    `${form.mnemonic}${unit} ${form.slots.map(({ name }) => name).join(', ')}`.trim(),
    form.bits,
    {
      summary: form.summary,
      // Forms with no predicate take words that others reserve. IDLE is one of NOP's.
      overrides: !takesPredicate(form) && form.mnemonic !== 'nop',
      reserved(fields) {
        if (fields.creg === 0 ? fields.z === 1 : fields.creg >= PREDICATE_REGISTERS.length)
          return 'that is not a predicate';
        return fromFields(form, fields, NOWHERE) ? undefined : 'an operand has a reserved value';
      },
      run() {
        throw new Error('an instruction runs only as part of an execute packet');
      },
    },
  );
}

function fromFields(form: Form, fields: Fields, location: Location): Decoded | undefined {
  const side = (typeof form.side === 'number' ? form.side : (fields[form.side ?? 's'] ?? 0)) as Side;
  const decoded = form.slots.map((slot) => slot.decode(fields, { ...location, side }));
  if (decoded.includes(undefined)) return undefined;
  const operands = decoded as Operand[];
  const register = PREDICATE_REGISTERS[fields.creg];
  const predicate = register === undefined ? undefined : { register, isNegated: fields.z === 1 };
  return { form, unit: unitOf(form, side, operands), predicate, operands, fields };
}

function unitOf({ unit: kind, movesData }: Form, side: Side, operands: readonly Operand[]): Unit | undefined {
  if (!kind || !movesData) return kind && { kind, side };
  const data = operands.find((operand) => operand.kind === 'registers') as Registers;
  return { kind, side, dataSide: sideOf(data.first) };
}

export function decodeWord(word: number, location: Location): Decoded | undefined {
  const { table, forms } = tables();
  const found = table.decode([word | 0]);
  return found && fromFields(forms.get(found.instruction) as Form, found.fields, location);
}

/** An instruction's word, with the p bit clear. */
export function wordOf({ form, fields }: Decoded): number {
  return (tables().entries.get(form) as Instruction).pattern.insert({ ...fields, p: 0 })[0] >>> 0;
}

export function syntaxOf(form: Form): string {
  return (tables().entries.get(form) as Instruction).syntax;
}

/** Why operands of the right kinds do not fit a form. */
export interface Misfit {
  readonly message: string;
  readonly operand?: Operand;
}

/** The instruction of one form on one side. Undefined if the operands are of other kinds. */
export function fitForm(
  form: Form,
  side: Side,
  operands: readonly Operand[],
  predicate: Predicate | undefined,
  location: Location,
): Decoded | Misfit | undefined {
  if (operands.length !== form.slots.length) return undefined;
  const encoded = form.slots.map((slot, index) => slot.encode(operands[index], { ...location, side }));
  if (encoded.includes(undefined)) return undefined;
  const wrong = encoded.findIndex((fields) => typeof fields === 'string');
  if (wrong >= 0) return { message: encoded[wrong] as string, operand: operands[wrong] };
  if (typeof form.side === 'number' && form.side !== side)
    return { message: `this runs only on .${form.unit}${form.side + 1}` };
  if (predicate && !takesPredicate(form))
    return { message: `this form of ${form.mnemonic.toUpperCase()} takes no predicate` };
  const condition = predicate
    ? { creg: PREDICATE_REGISTERS.indexOf(predicate.register), z: Number(predicate.isNegated) }
    : {};
  const sideField = typeof form.side === 'number' ? {} : { [form.side ?? 's']: side };
  return fromFields(form, Object.assign(condition, sideField, ...encoded), location);
}

/** The kinds of unit that could do an instruction's work. */
export function unitsFor({ form, unit, operands, predicate }: Decoded): UnitKind[] {
  const orders = [operands, [operands[1], operands[0], ...operands.slice(2)]].slice(
    0,
    operands.length === 3 ? 2 : 1,
  );
  return formsOf(form.mnemonic).flatMap((other) => {
    const fits = orders.some(
      (order) => 'form' in (fitForm(other, unit?.side ?? 0, order, predicate, NOWHERE) ?? {}),
    );
    return fits && other.unit ? [other.unit] : [];
  });
}
