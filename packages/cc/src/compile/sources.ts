import type { Diagnostic, Source, SourceFile, SourceLocation } from '@lanewise/toolkit';
import { SourceText } from '@lanewise/toolkit/internal';
import type { CSource, CTarget } from '../target.ts';
import { folderOf, isTargetFile, normalizePath, pathIn, targetFileName } from './file-names.ts';
import { type IncludeUse, type ScannedFile, scan } from './scan.ts';

export interface SourceOptions {
  /** Searched for includes, as with `-I`. */
  readonly includeFolders?: readonly string[];
  /** Gives the file at a path that an include may mean, or undefined if there is none. */
  readonly readFile?: (path: string) => Source | undefined;
  /** For sources given as bytes. By default it is worked out for each file. */
  readonly encoding?: string;
}

export interface LoadedFile extends ScannedFile {
  readonly source: SourceText;
}

/** Every file that one compilation can see. Each is read and scanned once. */
export class Sources {
  private readonly headers: ReadonlyMap<string, string>;
  private readonly options: SourceOptions;
  private readonly given = new Map<string, Source>();
  private readonly loaded = new Map<string, LoadedFile | undefined>();
  private readonly originals = new Map<string, SourceFile>();
  private readonly lines = new Map<string, string[]>();

  constructor(target: CTarget, sources: readonly CSource[], options: SourceOptions) {
    this.headers = new Map(Object.entries(target.headers ?? {}));
    this.options = options;
    for (const [name, text] of this.headers) this.given.set(targetFileName(name), text);
    for (const { name, text, generatedFrom = [] } of sources) {
      this.given.set(normalizePath(name), text);
      for (const original of generatedFrom) this.originals.set(normalizePath(original.name), original);
    }
  }

  load({ name, text }: SourceFile): LoadedFile {
    const source = SourceText.from({ name, text }, this.options.encoding);
    return { source, ...scan(source) };
  }

  /** Undefined leaves the header to the C library. */
  find({ name, isAngled }: Pick<IncludeUse, 'name' | 'isAngled'>, fromFile: string): LoadedFile | undefined {
    const names = normalizePath(name).split('/');
    const header = names.map((_, i) => names.slice(i).join('/')).find((tail) => this.headers.has(tail));
    if (header) return this.open(targetFileName(header));
    if (isTargetFile(fromFile)) return undefined;

    const { includeFolders = [] } = this.options;
    for (const folder of isAngled ? includeFolders : [folderOf(normalizePath(fromFile)), ...includeFolders]) {
      const file = this.open(pathIn(folder, name));
      if (file) return file;
    }
    return undefined;
  }

  /** `column` counts bytes of UTF-8, as clang does, and is 0 if it is not known. */
  diagnose({ file, line, column }: SourceLocation, message: string): Diagnostic {
    const sourceLine = this.linesOf(normalizePath(file))[line - 1] ?? '';
    const before = new TextDecoder().decode(new TextEncoder().encode(sourceLine).subarray(0, column - 1));
    const indent = Math.max(0, sourceLine.search(/\S/));
    const isWithinLine = column > 0 && before.length < sourceLine.length;
    const fallback = column > 0 ? sourceLine.length : indent;
    return { file, line, column: (isWithinLine ? before.length : fallback) + 1, message, sourceLine };
  }

  private open(path: string): LoadedFile | undefined {
    if (!this.loaded.has(path)) {
      const text = this.given.get(path) ?? this.options.readFile?.(path);
      this.loaded.set(path, text === undefined ? undefined : this.load({ name: path, text }));
    }
    return this.loaded.get(path);
  }

  private linesOf(name: string): string[] {
    const known = this.lines.get(name);
    if (known) return known;
    const text = this.originals.get(name)?.text ?? this.loaded.get(name)?.source.text ?? this.given.get(name);
    const lines = SourceText.from({ name, text: text ?? '' }, this.options.encoding).text.split('\n');
    this.lines.set(name, lines);
    return lines;
  }
}
