import { LanewiseError, SourceError } from '../errors.ts';
import { Preprocessor, usesPreprocessor } from '../preprocessor/preprocess.ts';
import { inAddressUnits, type Program } from '../program.ts';
import { Excerpt } from '../text/excerpt.ts';
import { FileLines, type LineSource } from '../text/lines.ts';
import { type Source, type SourceFile, SourceText } from '../text/source-text.ts';
import { type AssembleOptions, Assembly } from './assembly.ts';
import type { Dialect } from './dialect.ts';
import { Growth } from './growth.ts';
import { Statements } from './input.ts';
import { LIMITS } from './limits.ts';
import { link } from './link.ts';
import { Reader } from './reader.ts';
import { Unit } from './unit.ts';

export type { AssembleOptions, Source, SourceFile };

const DEFAULT_FILE_NAME = '<source>';

/** Leaves room for the program below the largest integer that a number holds exactly. */
const HIGHEST_ORIGIN = 2 ** 48;

/**
 * Assembles GNU-style source, and links it at its final addresses. Throws `SourceError`.
 * @example assembleProgram(dialect, [{ name: 'gemm.S', text }], { defines: { N: '4' } }).code
 */
export function assembleProgram(
  dialect: Dialect,
  sources: Source | readonly SourceFile[],
  options: AssembleOptions = {},
): Program {
  const { origin = dialect.origin, fileName = DEFAULT_FILE_NAME } = options;
  const { addressUnit = 1 } = dialect;
  if (
    !Number.isInteger(origin) ||
    origin < 0 ||
    origin > HIGHEST_ORIGIN ||
    (origin * addressUnit) % dialect.instructionAlignment
  ) {
    throw new LanewiseError(
      `the origin ${origin} must be an address that is a multiple of ${dialect.instructionAlignment / addressUnit}`,
    );
  }
  const isBare = typeof sources === 'string' || ArrayBuffer.isView(sources);
  const files = isBare ? [{ name: fileName, text: sources }] : sources;
  const texts = files.map((file) => SourceText.from(file, options.encoding));

  const guesses: number[] = [];
  let growth: Growth | undefined;
  for (let pass = 1; ; pass++) {
    growth = new Growth(growth);
    const assembly = new Assembly(
      dialect,
      pass === 1 ? options : { ...options, onWarning: undefined },
      guesses,
      growth,
    );
    const units = texts.map((text) => readFile(assembly, text));
    const program = link(assembly, units, origin * addressUnit);
    // After a wrong guess, a mistake such as a branch out of range may not be a real one.
    const unsettled = growth.firstGrown ?? assembly.wrongGuess;
    if (!unsettled) {
      assembly.diagnostics.throwIfAny();
      return inAddressUnits(program, addressUnit);
    }
    if (pass >= (growth.firstGrown ? LIMITS.relaxationPasses : LIMITS.passes)) {
      const { line, operandsAt } = unsettled;
      const message = `this size has not settled after ${pass} passes; does it depend on itself?`;
      throw new SourceError([line.diagnose(operandsAt, message)]);
    }
  }
}

function readFile(assembly: Assembly, source: SourceText): Unit {
  const { dialect, options, includes } = assembly;
  const unit = new Unit(assembly);
  const push = (lines: LineSource): void =>
    unit.input.push('file', new Statements(lines, dialect.lineComments));
  const looksPreprocessed = /\.(S|sx)$/.test(source.name) || usesPreprocessor(source.text);
  if (options.preprocess ?? (looksPreprocessed && !dialect.noPreprocessor)) {
    const defines = { __ASSEMBLER__: '1', ...dialect.predefined, ...options.defines };
    push(unit.inGnuSyntax(new Preprocessor(source, { ...options, defines, language: 'assembly' }, includes)));
  } else {
    push(unit.inGnuSyntax(new FileLines(source)));
    push(new FileLines(definesAsSymbols(options)));
  }
  new Reader(unit, new Excerpt('', source, 0)).readAll();
  return unit;
}

/** Without the preprocessor, a define that is an integer acts as `as --defsym` does. */
function definesAsSymbols({ defines = {} }: AssembleOptions): SourceText {
  const lines = Object.entries(defines).map(([name, value]) => `${name} = ${value}`);
  const integers = lines.filter((line) => /^[A-Za-z_]\w* = -?(\d+|0x[\da-f]+)$/i.test(line));
  return new SourceText('<defines>', integers.join('\n'));
}
