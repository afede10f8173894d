import { llvmEncodings, llvmTexts } from '../../../../test/support/llvm-mc.ts';

export * from '../../../../test/support/tools.ts';

/** The udf after each line keeps a movprfx from constraining the next one. */
export const llvmAssemble = (lines: string[]) =>
  llvmEncodings(['-triple=aarch64', '-mattr=+all'], lines, 'udf #0');

export const llvmDisassemble = (words: Uint8Array[], features = '+all') =>
  llvmTexts(['-triple=aarch64', `-mattr=${features}`], words, '//');

export const COMPILERS = {
  clang: ['clang-22', '--target=aarch64-linux-gnu', '-fuse-ld=lld', '-Wno-unused-command-line-argument'],
  gcc: ['aarch64-linux-gnu-gcc'],
};
