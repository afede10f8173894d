import { compile } from '@lanewise/cc';
import { type Diagnostic, SourceError, type SourceFile } from '@lanewise/toolkit';
import { distinct } from '../findings.ts';
import { POINTER_COMPLAINT } from '../statements/translate.ts';
import { type AppOptions, isPcoreProgram, PreparedApp } from './prepare.ts';

export interface CheckResult {
  /** What Lanewise cannot run. */
  readonly errors: readonly Diagnostic[];
  /** What Lanewise runs, and ztachip's own tools reject. */
  readonly unportable: readonly Diagnostic[];
  /** What compiles for the hardware, but does not do what it seems to say. */
  readonly warnings: readonly Diagnostic[];
}

/** Ending each source with this error stops the build before the link, which a lone file would fail. */
const END_MARK = 'the end of the checked source';

/** Checks `.m` and `.p` files without running them. A `.m` file's pcore program is checked with it. */
export async function checkSources(
  files: readonly SourceFile[],
  options: AppOptions = {},
): Promise<CheckResult> {
  const found: Diagnostic[] = [];
  const attempt = async (action: () => unknown): Promise<void> => {
    try {
      await action();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      found.push(...error.diagnostics.filter(({ message }) => message !== END_MARK));
    }
  };
  const prepared = new PreparedApp(files, options);
  for (const file of files) if (isPcoreProgram(file.name)) await attempt(() => prepared.compilePcore(file));
  await attempt(async () => {
    const translated = prepared.sources(true).filter(({ generatedFrom }) => generatedFrom);
    const sources = translated.map((source) => {
      const text = typeof source.text === 'string' ? source.text : new TextDecoder().decode(source.text);
      return { ...source, text: `${text}\n\n#error ${END_MARK}\n` };
    });
    if (sources.length > 0)
      await compile(prepared.target, sources, { ...options, readFile: prepared.readFile });
  });
  const isAboutPointer = ({ message }: Diagnostic): boolean => message.endsWith(POINTER_COMPLAINT);
  const pointers = found
    .filter(isAboutPointer)
    .map((it) => ({ ...it, message: POINTER_COMPLAINT, notes: [] }));
  return {
    errors: distinct(found.filter((it) => !isAboutPointer(it))),
    unportable: distinct([...prepared.findings.unportable, ...pointers]),
    warnings: distinct(prepared.findings.warnings),
  };
}
