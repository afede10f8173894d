import { describe, test } from 'vitest';
import { scan } from '../../packages/cc/src/compile/scan.ts';
import { C_SAMPLES, SAMPLES } from '../../packages/toolkit/src/assembler/fixtures/samples.ts';
import { preprocess, SourceText } from '../../packages/toolkit/src/internal.ts';
import { decodeText } from '../../packages/toolkit/src/text/decode.ts';
import { PreparedApp } from '../../packages/ztachip/src/host/prepare.ts';
import { compilePcore } from '../../packages/ztachip/src/index.ts';
import { fuzz, judge } from './harness.ts';
import { mutateBytes, mutateText } from './mutate.ts';
import { filesIn, LIBRARIES, textsIn, vectorCases } from './seeds.ts';

const among = (texts) => (text, random) => mutateText(text, random, texts);
const inText = (texts) => (seed, random) => ({ ...seed, text: mutateText(seed.text, random, texts) });

/** Any include gives the file itself, which is the worst that it could. */
const selfIncluding = (text) => ({ readInclude: (name) => ({ name, bytes: Buffer.from(text) }) });

const OWN_DIRECTIVES = {
  'arm-mm': [
    '.arch armv9-a+sme2\n.arch_extension i8mm\nsum .req x3\nadd sum, sum, #:lo12:x\n.unreq sum\nx: .inst 0xd503201f',
    'ldr x0, =0x123456789\nadrp x1, :got:x\nmovz x2, #:abs_g1:x\n.ltorg\nx: .xword x\n.float16 1.5',
  ],
  'rvv-ext': [
    '.attribute arch, "rv64gcv"\n.option push\n.option arch, +zbb\n.option norvc\nli a0, 0x123456789\n.option pop',
    '1: auipc a0, %pcrel_hi(x)\naddi a0, a0, %pcrel_lo(1b)\nla a1, x\ncall x\nbeqz a0, x\n.space 8192\nx: tail x',
    '.insn r 0x33, 0, 0, a0, a1, a2\n.insn i OP_IMM, 0, a0, a1, 5\n.insn 4, 0x13\n.insn 0x0001',
  ],
  xuantie: [
    'f: lrw r0, 0x12345678\njbsr f\njbt f\njbez r1, g\npush r4-r6, r15\n.literals\n.space 70000\ng: rts',
  ],
  c66x: [
    ' .asg A4, SUM\n .eval 2*3, N\nK .set 0FFh\n .loop N\n MVK K, SUM\n .endloop\n .if N = 6\n NOP 2\n .endif',
    'twice .macro R\nagain? ADD R, R, R\n [A1] B again?\n .endm\n twice A5\n$1 B $1\n .newblock',
    ' .sect ".far"\nx .word 1, x\n .half 2\n .float 1.5\n .string "hi", 0\n .align 8\n .bss y, 16, 4\nz .usect ".u", 8, 4\n .space 4',
  ],
  lapu128: ['.equ K, 2\n.rept K\ncloadi s1, c(1.5, -2)\n.endr\nagain: jrel again'],
};

describe.each(Object.entries(LIBRARIES))('%s', (target, { assemble }) => {
  test('instructions', async () => {
    const cases = vectorCases(target).filter(({ asm, code, illegal }) => asm && code && !illegal);
    const seeds = cases.map(({ asm, config }) => ({ text: asm, config }));
    await fuzz(`${target} instructions`, {
      seeds: seeds.filter(({ text }) => text.length < 400),
      count: 60,
      mutate: inText(seeds.map(({ text }) => text)),
      read: ({ text, config }) => assemble(text, config),
    });
  });

  test('directives and programs', async () => {
    const examples = textsIn(`${target}/examples`, /^[^/]*\.(s|asm)$/);
    const candidates = [...examples, ...Object.values(SAMPLES)];
    const read = (text) => assemble(text, selfIncluding(text));
    const seeds = Array(4).fill(OWN_DIRECTIVES[target]).flat();
    for (const text of candidates) if ((await judge(() => read(text))).isAccepted) seeds.push(text);
    await fuzz(`${target} programs`, { seeds, count: 25, mutate: among([...seeds, ...candidates]), read });
  });
});

test('the preprocessor', async () => {
  const seeds = Object.values(C_SAMPLES);
  const read = (text) => preprocess({ name: 'a.c', text }, selfIncluding(text));
  await fuzz('preprocessor', { seeds, count: 60, mutate: among([...seeds, '#include "a.c"']), read });
});

test('the scan of C for includes', async () => {
  const seeds = textsIn('cc/test/programs', /\.c(pp)?$/);
  const read = (text) => scan(new SourceText('a.c', text, 'windows-1252'));
  await fuzz('C', { seeds, count: 50, mutate: among(seeds), read });
});

test('encodings', async () => {
  const text = 'nop // Größe\r\n'.repeat(3);
  const seeds = [Buffer.from(`\ufeff${text}`), Buffer.from(text, 'latin1'), Buffer.from(text, 'utf16le')];
  await fuzz('encodings', { seeds, count: 60, mutate: mutateBytes, read: (it) => decodeText(it, 'a.s') });
});

describe('ztachip', () => {
  const sourcesIn = (folder, pattern) => {
    const texts = textsIn(folder, pattern);
    return filesIn(folder, pattern).map((name, i) => ({ name, text: texts[i] }));
  };
  const files = ['ztachip/examples', 'conformance/vectors/ztachip'].flatMap((it) => sourcesIn(it, /\.[mp]$/));
  const readFile = (path) => files.find(({ name }) => name === path)?.text;

  test('pcore programs', async () => {
    const seeds = files.filter(({ name }) => name.endsWith('.p')).map(({ text }) => text);
    await fuzz('pcore', { seeds, count: 50, mutate: among(seeds), read: (text) => compilePcore(text) });
  });

  test('tensor programs', async () => {
    const seeds = files.filter(({ name }) => name.endsWith('.m'));
    const statements = seeds.map(({ text }) => text.match(/^\s*>.*/gm)?.join('\n') ?? '');
    await fuzz('tensor', {
      seeds,
      count: 30,
      // Most of a file is C, which goes to clang as it is.
      mutate(seed, random) {
        if (random.chance(0.2)) return inText(statements)(seed, random);
        const line = random.pick(seed.text.match(/^\s*>.*/gm) ?? ['\n']);
        return { ...seed, text: seed.text.replace(line, () => mutateText(line, random, statements)) };
      },
      read: (file) => new PreparedApp([file], { readFile }).sources(true),
    });
  });
});
