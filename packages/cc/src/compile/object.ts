import { type CompileCache, cached } from './cache.ts';
import { BuildFailure, errorAt, type Message, parseMessages } from './messages.ts';
import { runTool } from './toolchain.ts';
import { COMPUTED_FOLDER, MAIN_PATH, type MissingHeader, PRELUDE_PATH, type Unit } from './unit.ts';

export interface CompiledUnit {
  readonly unit: Unit;
  readonly object: Uint8Array;
  readonly warnings: readonly Message[];
}

interface Outcome {
  readonly messages: Message[];
  /** If there is one, there is no object. */
  readonly missing?: MissingHeader;
}

/** Compiles a unit, adding the headers that its `#include MACRO` lines turn out to need. */
export async function compileUnit(unit: Unit, cache: CompileCache | undefined): Promise<CompiledUnit> {
  for (;;) {
    const { details, bytes } = await cached(cache, `object ${unit.key}`, () => runCompiler(unit));
    if (!details.missing) return { unit, object: bytes, warnings: details.messages };
    if (!unit.supply(details.missing)) throw new BuildFailure(details.messages);
  }
}

async function runCompiler(unit: Unit): Promise<{ details: Outcome; bytes: Uint8Array }> {
  const args = ['-c', ...unit.flags, '-I', COMPUTED_FOLDER, '-include', PRELUDE_PATH, MAIN_PATH];
  const result = await runTool('clang', args, unit.contents, unit.name);
  const messages = parseMessages(result.messages).map(explained);
  if (result.output) return { details: { messages }, bytes: result.output };

  const [, fromFile, name] =
    /^(.+):\d+:\d+: fatal error: '(.+)' file not found$/m.exec(result.messages) ?? [];
  const mayBeComputed =
    name && unit.hasComputedInclude && !unit.texts.some(({ text }) => /#\s*embed/.test(text));
  if (mayBeComputed) return { details: { messages, missing: { name, fromFile } }, bytes: new Uint8Array(0) };
  const hasError = messages.some(({ severity }) => severity === 'error');
  throw new BuildFailure(
    hasError ? messages : [errorAt(undefined, `${unit.name}: clang gave no object file`)],
  );
}

/** The C library's own message suggests flags that would not help. */
function explained(message: Message): Message {
  if (!message.text.includes('Setjmp/longjmp support')) return message;
  return { ...message, text: 'setjmp and longjmp are not supported', notes: [] };
}
