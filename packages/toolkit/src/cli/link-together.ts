import type { AssembleOptions } from '../assembler/assemble.ts';
import { fileError } from '../elf/identify.ts';
import { LanewiseError, printable } from '../errors.ts';
import { segmentsOverlap } from '../overlap.ts';
import type { Program } from '../program.ts';

type Externals = (name: string) => number | undefined;
export type Link = (externals?: Externals) => Program;

/**
 * One program from sources and objects, each of which may use the other's global symbols.
 * The objects are laid out first, since what they import does not move them.
 */
export function linkTogether(
  firstObject: string,
  assemble: (options: AssembleOptions) => Program,
  link: Link,
  externals: Externals,
): Program {
  const layout = link();
  if (layout.elfHeaders) {
    throw fileError(firstObject, "an executable cannot be linked with other files; arguments go after '--'");
  }
  const inObjects = globalsOf(layout);
  const source = assemble({ externals: (name) => inObjects.get(name) ?? externals(name) });
  const inSource = globalsOf(source);
  const twice = [...inSource.keys()].find((name) => inObjects.has(name));
  if (twice) throw new LanewiseError(`both a source and an object define '${printable(twice)}'`);

  const objects = link((name) => inSource.get(name) ?? externals(name));
  if (segmentsOverlap(source, objects))
    throw new LanewiseError('the sources overlap the objects; move them with --origin');
  const symbols = [...source.symbols, ...objects.symbols];
  const start = symbols.find(({ name }) => name === '_start') ?? symbols.find(({ name }) => name === 'main');
  const sourceCode = source.segments.filter(({ executable }) => executable);
  return {
    ...objects,
    ...source,
    segments: [...source.segments, ...objects.segments],
    codeSections: [...sourceCode, ...(objects.codeSections ?? [])],
    symbols,
    entry: start?.address ?? source.entry,
  };
}

function globalsOf({ symbols }: Program): Map<string, number> {
  return new Map(symbols.filter(({ global }) => global).map(({ name, address }) => [name, address]));
}
