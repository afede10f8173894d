import { type Diagnostic, SourceError } from '../errors.ts';
import { didYouMean } from '../suggest.ts';
import type { CommandContext } from './target-command.ts';

const UNDECLARED = /^(?:call to undeclared function|use of undeclared identifier) '(\w+)'/;
const UNDEFINED = /^the function '(\w+)' is not defined(?=$|; did you mean)/;
const GUESS = /; did you mean '(\w+)'\?/;

/** The target's `runC`, whose errors name the intrinsic that a misspelt name is nearest to. */
export function withIntrinsicHints({ runC, intrinsics }: CommandContext): CommandContext['runC'] {
  if (!runC || !intrinsics) return runC;
  return async (request, context) => {
    try {
      return await runC(request, context);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      const names = Object.keys(await intrinsics());
      throw new SourceError(error.diagnostics.map((diagnostic) => withHint(diagnostic, names)));
    }
  };
}

/** Clang suggests nothing when several names are equally near, and the linker never sees unused intrinsics. */
function withHint(diagnostic: Diagnostic, intrinsics: readonly string[]): Diagnostic {
  const { message } = diagnostic;
  const [start, name] = UNDECLARED.exec(message) ?? UNDEFINED.exec(message) ?? [];
  const guess = GUESS.exec(message)?.[1] ?? [];
  const hint = name && didYouMean(name, [guess, intrinsics].flat());
  return hint ? { ...diagnostic, message: start + hint } : diagnostic;
}
