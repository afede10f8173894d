import { tryTool } from './tools.ts';

/**
 * What llvm-mc makes of each line: bare hex, or undefined where it reports an error. `flags` name
 * the target. `separator` is a statement to put after each line.
 */
export function llvmEncodings(flags: string[], lines: string[], separator = '') {
  const source = lines.map((line, index) => `case${index}: ${line}\nend${index}: ${separator}`).join('\n');
  const { stdout } = tryTool('llvm-mc-22', [...flags, '-show-encoding'], source);
  const codes = new Array<string | undefined>(lines.length).fill(undefined);
  for (const [, index, listing] of stdout.toString().matchAll(/^case(\d+):\n([\s\S]*?)^end\1:/gm)) {
    const encodings = [...listing.matchAll(/encoding: \[(.*)\]/g)].map((it) => it[1].replace(/0x|,/g, ''));
    if (encodings.length > 0) codes[index] = encodings.join('');
  }
  return codes;
}

/** What llvm-mc makes of each instruction, or undefined where it is invalid or unpredictable. */
export function llvmTexts(flags: string[], words: Uint8Array[], comment: string) {
  const input = words.map((word) => [...word].map((byte) => `0x${byte.toString(16)}`).join(' ')).join('\n');
  const { stdout, stderr } = tryTool('llvm-mc-22', [...flags, '--disassemble'], input);
  const warnings = new Map(
    [...stderr.toString().matchAll(/<stdin>:(\d+):\d+: warning: (\w+)/g)].map((it) => [it[1] - 1, it[2]]),
  );
  const texts = stdout
    .toString()
    .split('\n')
    .map((line) => line.split(comment)[0].replace(/\s+/g, ' ').trim());
  const printed = texts.filter((text) => text !== '' && !text.startsWith('.')).values();
  return words.map((_, index) => {
    const text = warnings.get(index) === 'invalid' ? undefined : printed.next().value;
    return warnings.has(index) ? undefined : text;
  });
}
