import { bytesToHex, configOf, valueToBytes } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { DEPTH, ONLY } from '../../../test/support/cases.ts';
import { assemble, decode } from '../src/index.ts';
import { target } from '../src/target.ts';
import { times } from './support/states.ts';
import { HARTS } from './support/suites.ts';
import { llvmAssemble, llvmDisassemble } from './support/tools.ts';

function ourCode(text, config) {
  try {
    return bytesToHex(assemble(text, config).code);
  } catch (error) {
    return error.message.split('\n')[0];
  }
}

function disagreements(hart, texts) {
  const codes = llvmAssemble(hart, texts);
  // llvm-mc compresses whenever it has C.
  const prefix = hart.llvm.includes('+c') ? '.option rvc; ' : '';
  return texts.flatMap((text, i) => {
    const ours = ourCode(prefix + text, hart.config);
    return codes[i] === ours ? [] : [`'${text}': ours ${ours}, LLVM ${codes[i]}`];
  });
}

/** Hints that LLVM wants written in its own way, and an operand that must be a symbol there. */
const NOT_IN_LLVM = /^c\.(addi zero|nop 0$)|%tprel_add/;

describe.each(HARTS.filter(({ llvm }) => llvm))('$name', (hart) => {
  const { table, forms, config } = hart;
  const random = new Random(hart.name);
  const samples = forms.flatMap((form) =>
    times(4 * DEPTH, () => ({ form, ...sampleForm(table, form, random, hart.fields?.(form, random)) })),
  );

  test('llvm-mc assembles each form, and our disassembly of it, as we do', () => {
    const texts = samples.flatMap(({ form, fields, bytes }) => [
      table.printForm(form, fields, 0).text,
      decode(bytes, config).text,
    ]);
    expect(
      disagreements(
        hart,
        texts.filter((text) => !NOT_IN_LLVM.test(text)),
      ).slice(0, 20),
    ).toEqual([]);
  });

  test.each([[[]], [['-M', 'no-aliases', '-M', 'numeric']]])(
    "we assemble llvm-mc's disassembly %j as it does",
    (flags) => {
      const texts = llvmDisassemble(
        hart,
        samples.map(({ bytes }) => bytes),
        ...flags,
      );
      expect(samples.filter((_, i) => !texts[i]).map(({ bytes }) => decode(bytes, config).text)).toEqual([]);
      expect(disagreements(hart, texts).slice(0, 20)).toEqual([]);
    },
  );
});

/** Instructions of supervisor and debug mode. */
const PRIVILEGED = /^(sret|dret|sfence|mnret)/;

/** The manual has these run as an ordinary fence, whatever their unused fields hold. */
const IGNORES_FIELDS = /^fence/;

/** XThead loads that name a register twice are reserved. llvm-mc decodes them, but will not assemble them. */
function repeatsRegister(text = '') {
  const registers = /^th\.l\w+ .*\(/.test(text) ? text.match(/\b[a-z]\w+(?=[,)])/g) : [];
  return new Set(registers).size < registers.length;
}

describe.each([32, 64])('RV%i', (xlen) => {
  const known = HARTS.filter((hart) => hart.xlen === xlen && hart.llvm);
  const hart = { xlen, llvm: known.map(({ llvm }) => llvm).join(',') };
  const config = { isa: [`rv${xlen}i`, ...known.map(({ isa }) => isa)].join('_') };

  test('a word decodes here exactly when llvm-mc decodes it', () => {
    const random = new Random(xlen);
    const compressed = times(2 ** 16, (word) => word).filter((word) => (word & 3) !== 3);
    // Each opcode and function code, with registers that are often 0, as many fixed fields are.
    const full = times(30_000 * DEPTH, () => random.uint32() & random.pick([-1, 0xfe3f_ffff, 0xfe00_707f]))
      .map((word) => word | 3)
      .filter((word) => (word & 0x1f) !== 0x1f);
    const words = [
      ...compressed.map((word) => valueToBytes(BigInt(word), 2)),
      ...full.map((word) => valueToBytes(BigInt(word), 4)),
    ];
    const texts = llvmDisassemble(hart, words, '-M', 'no-aliases');
    const { table } = target.configure(configOf(target, config)).instructionSet;
    const differences = new Map();
    for (const [i, word] of [...compressed, ...full].entries()) {
      const ours = table.decode([word])?.instruction.mnemonic;
      const either = ours ?? texts[i] ?? '';
      if (!ours && repeatsRegister(texts[i])) continue;
      if (!ours === !texts[i] || PRIVILEGED.test(either) || IGNORES_FIELDS.test(either) || !ONLY.test(either))
        continue;
      differences.set(either.split(' ')[0], `${bytesToHex(words[i])}: ours ${ours}, LLVM ${texts[i]}`);
    }
    expect([...differences.values()]).toEqual([]);
  });
});
