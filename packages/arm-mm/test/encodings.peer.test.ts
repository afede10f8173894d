import { bytesToHex } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, decode } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { INSTRUCTION_GROUPS } from './support/groups.ts';
import { DEPTH, ONLY } from './support/states.ts';
import { llvmAssemble, llvmDisassemble } from './support/tools.ts';

const table = instructionTable();

function assembleLine(text) {
  try {
    return bytesToHex(assemble(text).code);
  } catch (error) {
    return error.message.split('\n')[0];
  }
}

/** LLVM prints most words as we do, so most texts come twice. */
const ourCodes = new Map();

function ourCode(text) {
  if (!ourCodes.has(text)) ourCodes.set(text, assembleLine(text));
  return ourCodes.get(text);
}

/** System registers and hints of extensions that are not implemented, which LLVM has names for. */
const HAS_OTHER_NAMES = /^(mrs|msr|hint|dsb) /;

describe.each(Object.keys(INSTRUCTION_GROUPS))('%s', (group) => {
  const random = new Random(group);
  const samples = INSTRUCTION_GROUPS[group]()
    .filter(({ syntax }) => ONLY.test(syntax))
    .flatMap((form) => Array.from({ length: DEPTH }, () => sampleForm(table, form, random).bytes));

  test('llvm-mc reads our disassembly as the same instruction, and assembles it as we do', () => {
    const texts = samples.map((bytes) => decode(bytes).text);
    const codes = llvmAssemble(texts);
    const meanings = llvmDisassemble(samples);
    const meaningsOfCodes = llvmDisassemble(codes.map((code) => Buffer.from(code ?? '00000000', 'hex')));
    const failures = texts.flatMap((text, i) =>
      codes[i] === ourCode(text) && meanings[i] === meaningsOfCodes[i]
        ? []
        : [
            `${bytesToHex(samples[i])} '${text}' (LLVM: '${meanings[i]}'): ours ${ourCode(text)}, LLVM ${codes[i]}`,
          ],
    );
    expect(failures.slice(0, 20)).toEqual([]);
  });

  test("we assemble llvm-mc's disassembly as it does", () => {
    // LLVM takes an unprivileged load into its base register for one with writeback, and warns.
    const isComparable = ({ syntax, fields }) =>
      !HAS_OTHER_NAMES.test(syntax) && !(syntax.startsWith('ldtr') && fields.t === fields.n);
    const comparable = samples.filter((bytes) => isComparable(decode(bytes)));
    const texts = llvmDisassemble(comparable).map((text) => text ?? 'invalid');
    const codes = llvmAssemble(texts);
    const failures = texts.flatMap((text, i) =>
      codes[i] === ourCode(text) ? [] : [`'${text}': ours ${ourCode(text)}, LLVM ${codes[i]}`],
    );
    expect(failures.slice(0, 20)).toEqual([]);
  });
});

/** LLVM's names for the features that are implemented in full. */
const COMPLETE_FEATURES =
  '+neon,+crc,+lse,+rcpc,+flagm,+rdm,+fullfp16,+fp16fml,+complxnum,+jsconv,+fptoint,+dotprod,+i8mm,+bf16';

/** Instructions that only a kernel or a debugger can run. */
const PRIVILEGED = /^(sysl?|at|dc|ic|tlbi|msr|mrs|hvc|smc|dcps\d|eret|drps) ?/;

test('every random word that llvm-mc decodes with the complete features decodes here', () => {
  const random = new Random('completeness');
  const words = Array.from({ length: 30_000 * DEPTH }, () => random.bytes(4));
  const texts = llvmDisassemble(words, COMPLETE_FEATURES);
  const missing = texts.filter(
    (text, i) => text && !PRIVILEGED.test(text) && ONLY.test(text) && !decode(words[i]),
  );
  // What LLVM itself will not assemble is unpredictable, and is illegal here. So is a word whose
  // should-be-one bits are clear, which assembles to a different word.
  const codes = llvmAssemble(missing).map((code) => code && !decode(Buffer.from(code, 'hex')));
  const byMnemonic = new Map(missing.filter((_, i) => codes[i]).map((text) => [text.split(' ')[0], text]));
  expect([...byMnemonic.values()]).toEqual([]);
});
