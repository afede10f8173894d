import { statSync } from 'node:fs';
import { readSourceFile } from '@lanewise/cc/node';
import { splitAssignment } from '@lanewise/toolkit/cli';
import {
  type Diagnostic,
  LanewiseError,
  printable,
  SourceError,
  type SourceFile,
} from '@lanewise/toolkit/isa';
import { fileError } from '@lanewise/toolkit/node';
import type { AppOptions } from '../host/prepare.ts';

export interface SourceFlags {
  readonly include?: readonly string[];
  readonly define?: readonly string[];
  readonly encoding?: string;
  readonly pcores?: '4' | '8';
}

export function readSources(paths: readonly string[]): SourceFile[] {
  return paths.map((name) => {
    const text = readSourceFile(name);
    if (text) return { name, text };
    try {
      statSync(name);
    } catch (error) {
      throw fileError(name, error);
    }
    throw new LanewiseError(`${printable(name)}: this is not a regular file`);
  });
}

export function appOptionsOf({ include, define = [], encoding, pcores }: SourceFlags): AppOptions {
  const defines = Object.fromEntries(define.map(splitAssignment).map(([name, value = '1']) => [name, value]));
  return {
    includeFolders: include,
    defines,
    encoding,
    pcores: pcores === '4' ? 4 : 8,
    readFile: readSourceFile,
  };
}

export function formatLabelled(label: string, diagnostics: readonly Diagnostic[]): string {
  return new SourceError(diagnostics.map((it) => ({ ...it, message: `${label}: ${it.message}` }))).message;
}
