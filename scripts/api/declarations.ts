import { join } from 'node:path';
import ts from 'typescript';
import { type EntryPoint, ROOT } from '../support/workspace.ts';

const PACKAGES = join(ROOT, 'packages');

/** The folder's name, for a file of ours. */
export function packageOf({ fileName }: ts.SourceFile): string | undefined {
  const isOurs = fileName.startsWith(PACKAGES) && !fileName.includes('/node_modules/');
  return isOurs ? fileName.slice(PACKAGES.length + 1).split('/')[0] : undefined;
}

/**
 * A program in which each of our source files holds its declarations alone, with inferred types
 * written out and whatever is tagged `@internal` left out. It needs no build.
 */
export function declarationsOf(entries: readonly EntryPoint[]): ts.Program {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.base.json'), ts.sys.readFile);
  const options: ts.CompilerOptions = {
    ...ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT).options,
    // By way of node_modules, a type that its package does not export could not be named.
    paths: Object.fromEntries(entries.map(({ specifier, source }) => [specifier, [source]])),
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
  };
  const roots = entries.map(({ source }) => source);
  const host = ts.createCompilerHost(options);
  const sources = ts.createProgram(roots, options, host);
  const getSourceFile = (fileName: string): ts.SourceFile | undefined => {
    const source = sources.getSourceFile(fileName);
    if (!source || !packageOf(source)) return source;
    let text = '';
    const { diagnostics } = sources.emit(source, (_, written) => {
      text = written;
    });
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, host));
    return ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest, true);
  };
  return ts.createProgram(roots, options, { ...host, getSourceFile });
}
