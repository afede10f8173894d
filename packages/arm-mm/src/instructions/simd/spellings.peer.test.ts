import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytesToHex } from '@lanewise/toolkit/isa';
import { expect, test } from 'vitest';
import { llvmAssemble, readBytes, runTool, scratchFolder } from '../../../test/support/tools.ts';
import { assemble } from '../../index.ts';

const folder = scratchFolder();
const ourCode = (line) => bytesToHex(assemble(line).code);

function gnuAssemble(lines) {
  const [source, object, image] = ['a.s', 'a.o', 'a.bin'].map((name) => join(folder, name));
  writeFileSync(source, `${lines.join('\n')}\n`);
  runTool('aarch64-linux-gnu-as', ['-march=armv8.6-a', source, '-o', object]);
  runTool('aarch64-linux-gnu-objcopy', ['-O', 'binary', '-j', '.text', object, image]);
  return bytesToHex(readBytes(image)).match(/.{8}/g);
}

test('spellings that GNU as takes', () => {
  const lines = [
    'movi v0.16b, 0xffffffffffffff80',
    'movi v0.8b, -1',
    'movi v0.16b, #1, lsl #0',
    'movi v0.4s, 0x7f, MSL 16',
    'mvni v0.8h, 0x80, lsl 8',
    'movi d0, #0',
    'movi v0.2d, -256',
    'bic v0.4s, #255, lsl #24',
    'uxtl2 v0.4s, v1.8h',
    'not v0.16b, v1.16b',
    'cmeq v0.4s, v1.4s, 0',
    'shll2 v0.4s, v1.8h, 16',
    'ins v0.d[1], xzr',
    'dup d0, v1.d[1]',
    'umov x0, v1.d[0]',
    'ld4 {v0.16b - v3.16b}, [x0], 64',
    'LD1R {V31.1D}, [SP], X30',
    'st2 {v31.s, v0.s}[3], [x0], #(4 * 2)',
    'tbl v0.8b, {v1.16b-v2.16b}, v3.8b',
    'mul v0.4s, v1.4s, v2.4s[1]',
    'smlal v0.4s, v1.4h, v2.4H[7]',
    'fmla v0.4s, v1.4s, v2.4s[3]',
    'mov v0.2d[1], x0',
    'umov w0, v1.16b[3]',
    'sdot v0.4s, v1.16b, v2.4b[3]',
  ];
  expect(lines.map(ourCode)).toEqual(gnuAssemble(lines));
});

test('spellings that only llvm-mc takes', () => {
  const lines = [
    'cmle v0.4s, v1.4s, v2.4s',
    'cmlt d0, d1, d2',
    'cmlo v0.8b, v1.8b, v2.8b',
    'cmls v0.2d, v1.2d, v2.2d',
    'mov v0.4s, v1.4s',
    'mov v0.1d, v1.1d',
  ];
  expect(lines.map(ourCode)).toEqual(llvmAssemble(lines));
});
