// Everything that comes before the C compiler: finds and compiles `.p` files, and translates `.m` files.

import type { CompileOptions, CSource, CTarget } from '@lanewise/cc';
import { encodeText, type ReadInclude, SourceText } from '@lanewise/toolkit/internal';
import { LanewiseError, printable, type Source, type SourceFile } from '@lanewise/toolkit/isa';
import { type Findings, noFindings } from '../findings.ts';
import { checkPcores } from '../machine/chip.ts';
import { compileWithFindings, markedUtf8 } from '../pcore/compile.ts';
import type { PcoreProgram } from '../pcore/program.ts';
import { type Statement, translate } from '../statements/translate.ts';
import { Images } from './images.ts';
import { hostTarget, UTIL_HEADER } from './target.ts';

export interface AppOptions extends CompileOptions {
  /** The default is 8. */
  readonly pcores?: 4 | 8;
}

/** An application, ready for the C compiler. */
export class PreparedApp {
  readonly pcores: 4 | 8;
  readonly target: CTarget;
  readonly statements: Statement[] = [];
  readonly images = new Images();
  readonly findings: Findings = noFindings();
  private readonly files: readonly SourceFile[];
  private readonly options: AppOptions;
  private readonly programs = new Map<string, PcoreProgram>();

  constructor(files: readonly SourceFile[], options: AppOptions) {
    this.files = files;
    this.options = options;
    this.pcores = checkPcores(options.pcores);
    this.target = hostTarget(this.pcores);
  }

  readonly readFile = (path: string): Source | undefined =>
    this.files.find(({ name }) => normalize(name) === normalize(path))?.text ??
    this.options.readFile?.(path) ??
    (/(^|\/)base\/util\.h$/.test(path) ? UTIL_HEADER : undefined);

  /** The C and C++ to compile. With `isStrict`, what the hardware's C compiler would refuse is an error. */
  sources(isStrict = false): CSource[] {
    return this.files.flatMap((file) => {
      if (isTensorProgram(file.name)) return this.translate(file, isStrict);
      if (/\.(c|cc|cpp|cxx|c\+\+|h|hpp|hh|hxx|inc|inl)$/i.test(file.name)) return file;
      if (isPcoreProgram(file.name)) return [];
      throw new LanewiseError(`${printable(file.name)}: a source's name must end in .m, .p, .c, .cpp or .h`);
    });
  }

  compilePcore({ name: file, text }: SourceFile): PcoreProgram {
    const { defines, encoding } = this.options;
    const readInclude: ReadInclude = (name, from) => {
      const found = this.find(name, from);
      return (
        found && {
          name: found.name,
          bytes: typeof found.text === 'string' ? markedUtf8(found.text) : found.text,
        }
      );
    };
    const options = { file, pcores: this.pcores, defines, encoding, readInclude };
    const program = this.programs.get(normalize(file)) ?? compileWithFindings(text, options, this.findings);
    this.programs.set(normalize(file), program);
    return program;
  }

  private translate(file: SourceFile, isStrict: boolean): CSource {
    const source = SourceText.from(file, this.options.encoding);
    const { statements, images, findings } = this;
    const findProgram = (name = baseName(file.name).replace(/m$/i, 'p')): PcoreProgram | undefined => {
      const lookUp = (spelling: string): SourceFile | undefined =>
        this.find(spelling, file.name) ?? this.files.find((it) => baseName(it.name) === baseName(spelling));
      const found = lookUp(name.replace(/p$/i, 'p')) ?? lookUp(name.replace(/p$/i, 'P'));
      return found && this.compilePcore(found);
    };
    const text = translate(source, { statements, images, findings, findProgram, isStrict });
    // String literals must keep the bytes that they have in the file.
    const encoded = source.encoding.startsWith('utf-') ? text : encodeText(text, source.encoding);
    return { name: file.name, text: encoded, language: 'c', generatedFrom: [file] };
  }

  private find(name: string, from: string): SourceFile | undefined {
    const beside = from.slice(0, from.length - baseName(from).length);
    for (const folder of [beside, ...(this.options.includeFolders ?? [])]) {
      const path = normalize(folder === '' || /^([a-z]:)?[\\/]/i.test(name) ? name : `${folder}/${name}`);
      const text = this.readFile(path);
      if (text !== undefined) return { name: path, text };
    }
    return undefined;
  }
}

export function isTensorProgram(name: string): boolean {
  return /\.m$/i.test(name);
}

export function isPcoreProgram(name: string): boolean {
  return /\.p$/i.test(name);
}

function baseName(path: string): string {
  return path.replace(/^.*[\\/]/, '');
}

function normalize(path: string): string {
  const names: string[] = [];
  for (const name of path.split(/[\\/]+/)) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..' && names.at(-1) !== '') names.pop();
    else if (name !== '.') names.push(name);
  }
  return names.join('/');
}
