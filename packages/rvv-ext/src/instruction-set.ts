import {
  type Fields,
  featuresOf,
  type InstructionSet,
  InstructionTable,
  LanewiseError,
  missingFeature,
  type Operand,
  type Word,
} from '@lanewise/toolkit/isa';
import type { Hart } from './cpu.ts';
import type { Definition, Extension, HartForm } from './define.ts';
import { whyVectorsAreAbsent, whyWordIsAbsent } from './extensions/xthead/absent.ts';
import { buildsOn } from './isa.ts';
import { Plan } from './plan.ts';
import { baseOperands } from './syntax/operands.ts';
import { isRegisterName } from './syntax/registers.ts';
import type { HartTranslator } from './translator.ts';

export type HartTable = InstructionTable<Hart, HartTranslator>;

const OPCODE_MASK = 0x7f;
const QUADRANT_MASK = 0b11;
const COMPRESSED_MASK = 0xffff;

export function instructionSetOf(plan: Plan): InstructionSet<Hart, HartTranslator> {
  const table = tableOf(plan);
  const hasCompressed = table.instructions.some(({ pattern }) => pattern.bits === 16);
  const longer = table.instructions.filter(({ pattern }) => pattern.bits > 32).map(({ pattern }) => pattern);
  return {
    table,
    features: plan.features,
    alignment: hasCompressed ? 2 : 4,
    lengthAt(bytes, at) {
      if ((bytes[at] & QUADRANT_MASK) !== QUADRANT_MASK && hasCompressed) return 2;
      const first = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
      return (longer.find(({ mask, value }) => (first & mask[0]) === value[0])?.bits ?? 32) / 8;
    },
    worksOnVectors: ({ mnemonic }) => /^(th\.)?v(?!set)/.test(mnemonic),
    explainUnknown: (word) => explainUnknown(plan, word),
  };
}

/** The table of the extensions that are switched on. Throws if two of them collide. */
export function tableOf(plan: Plan): HartTable {
  const groups = plan.isa.extensions.map((extension) => ({
    name: extension.name,
    definitions: enabledDefinitions(plan, extension),
  }));
  refuseCollisions(groups);
  return buildTable(
    plan,
    groups.flatMap(({ definitions }) => definitions),
  );
}

/** An extension's part of the table. Each definition names the extension as its first feature. */
export function enabledDefinitions(plan: Plan, extension: Extension): Definition[] {
  const enabled = plan.definitionsOf(extension).filter((it) => !missingFeature(it, plan.features));
  return enabled.map((definition) => {
    const feature = [extension.name, ...featuresOf(definition.details)];
    const reserved = plan.has('e') ? withSixteenRegisters(definition) : definition.details.reserved;
    return { ...definition, details: { ...definition.details, feature, reserved } } as Definition;
  });
}

export function operandsOf(plan: Plan): Readonly<Record<string, Operand>> {
  return Object.assign(baseOperands(plan), ...plan.isa.extensions.map((it) => it.operands?.(plan)));
}

function buildTable(plan: Plan, definitions: readonly Definition[]): HartTable {
  let operands: Readonly<Record<string, Operand>> | undefined;
  const operand = (placeholder: string): Operand | undefined => {
    operands ??= operandsOf(plan);
    return operands[placeholder];
  };
  return new InstructionTable(
    definitions.filter((it) => it.kind !== 'pseudo'),
    { operand, isReservedName: isRegisterName },
    definitions.filter((it) => it.kind === 'pseudo'),
  );
}

function withSixteenRegisters({ details }: Definition): (fields: Fields) => string | undefined {
  return (fields) => {
    const usesUpperHalf = [fields.rd, fields.rs1, fields.rs2, fields.rs3].some((n) => n >= 16);
    return usesUpperHalf ? 'the E base has only x0 to x15' : details.reserved?.(fields);
  };
}

function refuseCollisions(groups: readonly { name: string; definitions: readonly Definition[] }[]): void {
  const earlierByOpcode = new Map<number, { owner: string; form: HartForm }[]>();
  for (const { name, definitions } of groups) {
    const forms = definitions.filter((it) => it.kind === 'instruction');
    for (const form of forms) {
      const rival = earlierByOpcode.get(opcodeOf(form))?.find((it) => collide(it.form, form));
      if (!rival) continue;
      throw new LanewiseError(
        `'${rival.owner}' and '${name}' cannot be combined: ` +
          `the encodings of ${rival.form.mnemonic} and ${form.mnemonic} collide`,
      );
    }
    for (const form of forms) {
      const earlier = earlierByOpcode.get(opcodeOf(form)) ?? [];
      earlier.push({ owner: name, form });
      earlierByOpcode.set(opcodeOf(form), earlier);
    }
  }
}

function opcodeOf({ pattern, syntax }: HartForm): number {
  const mask = pattern.bits === 16 ? QUADRANT_MASK : OPCODE_MASK;
  if ((pattern.mask[0] & mask) !== mask) throw new LanewiseError(`'${syntax}' has no fixed opcode`);
  return pattern.value[0] & mask;
}

/** A later extension may carve a special case, such as a hint, out of an earlier instruction. */
function collide(earlier: HartForm, later: HartForm): boolean {
  return (
    earlier.pattern.overlaps(later.pattern) && !(later.kind === 'instruction' && later.details.overrides)
  );
}

/** Ends a sentence about a word or a mnemonic that an extension which is switched off has. */
export function needsExtension(plan: Plan, name: string): string {
  const absent = name === 'zve32x' && whyVectorsAreAbsent(plan);
  if (absent) return absent;
  // People know `m` better than its part `zmmul`.
  const wholes = plan.catalog.extensions.filter((it) => it.name.length === 1 && buildsOn(it, name));
  const choices = name.length > 1 && wholes.length > 0 ? `'${wholes[0].name}' or '${name}'` : `'${name}'`;
  return `needs the extension ${choices}, which ${plan.isa.name} lacks`;
}

/** What is missing for the first definition that `describe` knows, in any extension or the other XLEN. */
export function findMissing(
  plan: Plan,
  describe: (table: HartTable) => { definition: Definition; text: string } | undefined,
): { text: string; problem: string } | undefined {
  const search = (where: Plan, extensions: readonly Extension[]): ReturnType<typeof describe> =>
    describe(
      buildTable(
        where,
        extensions.flatMap((extension) => where.definitionsOf(extension)),
      ),
    );
  for (const extension of plan.isa.extensions) {
    const found = search(plan, [extension]);
    const feature = found && missingFeature(found.definition, plan.features);
    if (found && feature) return { text: found.text, problem: needsExtension(plan, feature) };
    if (found) return { text: found.text, problem: `uses a register that ${plan.isa.name} lacks` };
  }
  const inAnother = plan.searchOthers((other, added) => {
    const found = search(other, [added]);
    return found && { text: found.text, problem: needsExtension(plan, added.name) };
  });
  if (inAnother) return inAnother;

  const xlen = plan.xlen === 64 ? 32 : 64;
  const portable = plan.isa.extensions.filter((extension) => !extension.xlen);
  const twin = new Plan(plan.catalog, plan.catalog.close(xlen, portable), {});
  const found = search(twin, twin.isa.extensions);
  return found && { text: found.text, problem: `exists only on RV${xlen}` };
}

function explainUnknown(plan: Plan, [first, ...rest]: Word): string | undefined {
  const isCompressed = (first & QUADRANT_MASK) !== QUADRANT_MASK;
  const word = isCompressed ? [first & COMPRESSED_MASK] : [first, ...rest];
  if (word[0] === 0) return 'is all zeros, so the program may have run into data';
  const absent = whyWordIsAbsent(plan, first);
  if (absent) return absent;
  const missing = findMissing(plan, (table) => {
    const decoded = table.decode(word);
    if (decoded) return { definition: decoded.instruction, text: `is '${table.print(decoded, 0).text}'` };
    const longer = table.instructions.find(
      ({ pattern }) => pattern.bits > 32 * word.length && (first & pattern.mask[0]) === pattern.value[0],
    );
    return longer && { definition: longer, text: `starts a ${longer.pattern.bits}-bit instruction` };
  });
  if (missing) return `${missing.text}, which ${missing.problem}`;
  return 'is reserved, or belongs to an extension that Lanewise does not have';
}
