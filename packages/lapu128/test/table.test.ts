import { bytesToHex, valueToBytes } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble, decode, disassemble } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { DEPTH, PROFILES } from './support/values.ts';

const wordOf = (text, options) => bytesToHex(assemble(text, options).code.reverse()).toUpperCase();
const textOf = (text, options) => disassemble(assemble(text, options).code, options).map((line) => line.text);
const TOOLS = { profile: 'tools' };

describe.each(PROFILES)('%s', (profile) => {
  const table = instructionTable({ profile, round: false });

  test('no two instructions overlap, and every pattern has 128 bits', () => {
    table.verify();
    expect(table.forms.filter((form) => form.pattern.bits !== 128).map((form) => form.syntax)).toEqual([]);
  });

  test('disassembly assembles to the same word', () => {
    const random = new Random(profile);
    for (const form of table.forms) {
      for (let sample = 0; sample < 4 * DEPTH; sample++) {
        const { bytes } = sampleForm(
          table,
          form,
          random,
          profile === 'tools' ? { mbid: random.below(4), d: 1 + random.below(7), rs1: 1 } : {},
        );
        const { text } = decode(bytes, { profile });
        expect(assemble(text, { profile }).code, text).toEqual(bytes);
      }
    }
  });

  test('a complex immediate has its real part in the low bits', () => {
    expect(wordOf('cloadi s1, c(1.5, -2.25)', { profile })).toBe('0200000023FFFFDC0000000000C00000');
  });
});

test('either dialect assembles, and the profile chooses the bits and the text', () => {
  const source = 'vsadd v1, v2, s3\ncadd.vs v1, v2, s3\nvld.cm v1, 2, 3, 0';
  expect(textOf(source)).toEqual(['cadd.vs v1, v2, s3', 'cadd.vs v1, v2, s3', 'vld v1, 2, 1, 3, 0']);
  expect(textOf(source, TOOLS)).toEqual(['vsadd v1, v2, s3', 'vsadd v1, v2, s3', 'vld v1, 2, 1, 3, 0']);
  expect(wordOf('vsadd v1, v2, s3').slice(0, 8)).toBe('01180002');
  expect(wordOf('vsadd v1, v2, s3', TOOLS).slice(0, 8)).toBe('01180003');
  expect(textOf('vst.column v1, 2, 3, 4\nvld v1, 2, 3, 4', TOOLS)).toEqual([
    'vst.cm v1, 2, 3, 4',
    'vld.rm v1, 2, 3, 4',
  ]);
});

test('commas or blanks separate operands, and only labels mind their case', () => {
  const source = `#define nothing
    Top: VLD V1 3\t1,010 , 0x8 ; vst v1, 0, 0, 0, 0
    s1:  CloadI s1 C( -1e2,0x10 )  # /* no block
    top: jrel Top
         jrel s1
         jrel end
    end:`;
  expect(textOf(source)).toEqual([
    'vld v1, 3, 1, 10, 8',
    'cloadi s1, c(-100, 16)',
    'jrel -2',
    'jrel -2',
    'jrel 1',
  ]);
});

test('addresses count instructions', () => {
  const { code, symbols } = assemble('cneg s1, s1\nloop: cneg s1, s1\njrel loop');
  expect(symbols).toMatchObject([{ name: 'loop', address: 1 }]);
  expect(disassemble(code)[2]).toMatchObject({ address: 2, instruction: { target: 1 } });
});

test('an immediate is exact, unless it is asked to round', () => {
  // 0.1 is 838860.8 / 2^23, and 429496729.6 / 2^32.
  expect(() => assemble('cloadi s1, c(1, 0.1)')).toThrow(
    /:1:17: .* between 0.099999904632568359375 and 0.10000002384185791015625/,
  );
  const round = { round: true };
  expect(decode(assemble('cloadi s1, c(0.1, -0.1)', round).code).fields).toMatchObject({
    re: 838861,
    im: -838861,
  });
  expect(assemble('cscale_i s1, s1, -0.1', round).code.slice(0, 8)).toEqual(valueToBytes(-429496730n, 8));
  expect(() => assemble('cloadi s1, c(2097152, 0)', round)).toThrow(
    'outside the range of Q22.23, -2097152 to',
  );
});

test.each([
  ['cadd s1, s2', 'v0.6', "expected ','"],
  ['cadd s1, s2, v3', 'v0.6', "expected a scalar register, s0 to s7, found 'v3'"],
  ['cloadi s1, 1.5', 'v0.6', 'expected a complex number such as c(1.5, -2)'],
  ['cloadi s1, c(1/2, 0)', 'v0.6', 'division here would drop the fraction'],
  ['cloadi s1, c(1e99999, 0)', 'v0.6', 'the exponent of 1e99999 is beyond'],
  ['vld v1, 0, 2, 0, 0', 'v0.6', 'rc (0 for a row, 1 for a column) must be in 0..1, not 2'],
  ['vld.rm v1, 0, 2, 1', 'v0.6', 'j16, which is ignored, must be 0, not 1'],
  ['sld.xy s1 0 65536 0', 'v0.6', 'the column number must be in 0..65535'],
  ['jrel 4294967296', 'v0.6', 'the offset must be in -4294967296..4294967295'],
  ['a: jrel a+1', 'v0.6', 'counts bytes'],
  ['jrel nowhere', 'v0.6', "'nowhere'"],
  ['cmplt.re s1, s2, s3', 'v0.6', 'exists only in the tools profile'],
  ['cadd s0, s1, s2', 'tools', 'does not let s0 be written'],
  ['vst v1, 4, 0, 0, 0', 'tools', 'the bank number must be in 0..3, not 4'],
])('%s is refused in %s', (source, profile, message) => {
  expect(() => assemble(source, { profile })).toThrow(message);
});
