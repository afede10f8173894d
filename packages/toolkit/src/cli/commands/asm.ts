import { LIMITS } from '../../assembler/limits.ts';
import { dataFormatOf } from '../../data/data-file.ts';
import { writeHexImage } from '../../data/hex-image.ts';
import { LanewiseError, printable } from '../../errors.ts';
import { byteSize, hex } from '../../format.ts';
import { alignDown } from '../../memory/layout.ts';
import type { Segment } from '../../program.ts';
import { checkOutput, STANDARD_STREAM, writeOutputs } from '../files.ts';
import { printError } from '../output.ts';
import { type InputFlags, readProgram } from '../read-program.ts';
import type { CommandContext } from '../target-command.ts';

interface AsmFlags extends InputFlags {
  readonly output?: string;
  readonly format?: 'bin' | 'hex';
}

export function asm(context: CommandContext, files: readonly string[], flags: AsmFlags): void {
  const { output = STANDARD_STREAM } = flags;
  const isText = output === STANDARD_STREAM || dataFormatOf(output) === 'hex';
  const { format = isText ? 'hex' : 'bin' } = flags;
  checkOutput(output, files);
  const architecture = context.target.configure(context.config());
  const { segments, entry } = readProgram(architecture, files, flags, context.compileHint);
  if (segments.length === 0)
    throw new LanewiseError(printable(`${files.join(', ')}: the source has no instructions or data`));

  const { wordBytes, addressUnit = 1, upperCaseHex } = architecture.dialect;
  const inOrder = segments
    .map((segment) => ({ ...segment, address: segment.address * addressUnit }))
    .sort((a, b) => a.address - b.address);
  const start = inOrder[0].address;
  const size = Math.max(...inOrder.map((segment) => segment.address + segment.size)) - start;
  if (size > LIMITS.programBytes) {
    const limit = byteSize(LIMITS.programBytes);
    throw new LanewiseError(`the image would take ${byteSize(size)}, which is over the limit of ${limit}`);
  }
  const inCase = (text: string): string => (upperCaseHex ? text.toUpperCase() : text);
  const contents = format === 'hex' ? inCase(hexImage(inOrder, wordBytes)) : flatImage(inOrder, start, size);
  writeOutputs([{ path: output, contents }]);

  if (format === 'bin' && inOrder.length > 1) {
    const places = inOrder.map(({ name, address }) => `${name} at ${hex(address)}`);
    printError(`note: the image holds ${places.join(', ')}, with zeros between`);
  }
  if (entry * addressUnit !== start && inOrder[0].executable) {
    printError(`note: an image records no entry point; run this one with --set pc=${hex(entry)}`);
  }
}

function flatImage(segments: readonly Segment[], start: number, size: number): Uint8Array {
  const image = new Uint8Array(size);
  for (const { address, bytes } of segments) image.set(bytes, address - start);
  return image;
}

/** Code alone needs no address. With data, each segment gets its own, which counts words. */
function hexImage(segments: readonly Segment[], wordBytes: number): string {
  const needsAddresses = segments.length > 1 || !segments[0].executable;
  const parts = segments.map((segment) => {
    const start = alignDown(segment.address, wordBytes);
    const bytes = flatImage([segment], start, segment.address + segment.size - start);
    const address = needsAddresses ? `@${(start / wordBytes).toString(16)}\n` : '';
    return address + writeHexImage(bytes, 8 * wordBytes);
  });
  return parts.join('');
}
