import { LanewiseError, SourceError, type SourceFile } from '@lanewise/toolkit';
import type { SourceText } from '@lanewise/toolkit/internal';
import { isTargetFile } from './file-names.ts';
import type { IncludeUse } from './scan.ts';
import type { LoadedFile, Sources } from './sources.ts';

export const PRELUDE_PATH = '/src/0';
export const MAIN_PATH = '/src/1';
export const COMPUTED_FOLDER = '/computed';

/** Far more than any real source reaches. A link that leads back to its own folder has no end. */
const MOST_FILES = 10_000;

/** A header that the compiler looked for and did not find. */
export interface MissingHeader {
  readonly name: string;
  readonly fromFile: string;
}

/**
 * One source with every header that it may read. The compiler's file system has to be filled before it
 * starts, so each include is resolved here and pointed at a numbered copy. The same copies are the
 * cache key: a header that changes, appears or moves changes the key.
 */
export class Unit {
  /** By the path that the compiler sees. */
  readonly contents = new Map<string, string>();
  readonly flags: readonly string[];
  private readonly files: LoadedFile[];
  private readonly sources: Sources;
  private copied = 0;

  constructor(sources: Sources, prelude: SourceFile, main: SourceFile, flags: readonly string[]) {
    this.sources = sources;
    this.flags = flags;
    this.files = [sources.load(prelude), sources.load(main)];
    this.copyNewFiles();
  }

  get name(): string {
    return this.files[1].source.name;
  }

  /** The source, then its headers. */
  get texts(): SourceText[] {
    return this.files.slice(1).map(({ source }) => source);
  }

  get hasComputedInclude(): boolean {
    return this.files.some((file) => file.hasComputedInclude);
  }

  get key(): string {
    return JSON.stringify([this.flags, [...this.contents]]);
  }

  /** Adds the header that an `#include MACRO` turned out to name. Returns whether there is one. */
  supply({ name, fromFile }: MissingHeader): boolean {
    // The compiler's file system skips `..`.
    const path = [COMPUTED_FOLDER, ...name.split('/').filter((it) => !/^\.{0,2}$/.test(it))].join('/');
    const file = this.contents.has(path) ? undefined : this.sources.find({ name, isAngled: false }, fromFile);
    if (!file) return false;
    this.contents.set(path, `#include "${this.pathOf(file)}"\n`);
    this.copyNewFiles();
    return true;
  }

  private copyNewFiles(): void {
    for (; this.copied < this.files.length; this.copied++) {
      if (this.copied > MOST_FILES)
        throw new LanewiseError(`${this.name}: it includes over ${MOST_FILES} files`);
      const { source, parts } = this.files[this.copied];
      const text = parts.map((part) => (typeof part === 'string' ? part : this.redirect(part, source.name)));
      this.contents.set(`/src/${this.copied}`, `${lineMarker(source.name)}\n${text.join('')}`);
    }
  }

  private redirect(use: IncludeUse, fromFile: string): string {
    try {
      const file = this.sources.find(use, fromFile);
      return file ? `${use.lead}"${this.pathOf(file)}"` : use.text;
    } catch (error) {
      if (!(error instanceof LanewiseError) || error instanceof SourceError) throw error;
      // A file that cannot be read matters only if the compiler gets to this line.
      return use.lead.startsWith('#') ? `#error ${error.message.replaceAll('\n', ' ')}` : use.text;
    }
  }

  private pathOf(file: LoadedFile): string {
    const { text } = file.source;
    // `#pragma once` must hold when two paths lead to one file.
    const isOnce = /^\s*#\s*pragma\s+once/m.test(text);
    const index = this.files.findIndex((known) => known === file || (isOnce && known.source.text === text));
    return `/src/${index >= 0 ? index : this.files.push(file) - 1}`;
  }
}

/** The flag 3 marks a system header, whose warnings are not shown. */
function lineMarker(name: string): string {
  const quoted = JSON.stringify(name);
  return isTargetFile(name) ? `# 1 ${quoted} 3` : `#line 1 ${quoted}`;
}
