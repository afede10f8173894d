import { diskCache, readSourceFile } from '@lanewise/cc/node';
import { readSources } from './cli/sources.ts';
import { type App, compileApp } from './host/app.ts';
import type { AppOptions } from './host/prepare.ts';

/**
 * `compileApp`, with sources and headers read from disk and compiled C kept there.
 *
 * @example
 * const { host } = (await compileAppFiles(['blur.m'])).createSystem();
 */
export async function compileAppFiles(paths: readonly string[], options: AppOptions = {}): Promise<App> {
  const { readFile = readSourceFile, cache = diskCache() } = options;
  return compileApp(readSources(paths), { ...options, readFile, cache });
}
