import {
  type CommandContext,
  type CRunRequest,
  type Intrinsic,
  type IntrinsicType,
  importOptional,
  packageVersion,
  runTargetCommand,
} from '@lanewise/toolkit/cli';
import { type ElementType, LanewiseError } from '@lanewise/toolkit/isa';
import { wordsInSources } from './c/used-names.ts';
import { cImports, cTarget } from './c.ts';
import type { Config } from './config.ts';
import type { ValueType } from './instructions/operation.ts';
import { catalogue, findIntrinsic, misprints } from './intrinsics/catalogue.ts';
import type { IntrinsicDefinition } from './intrinsics/definition.ts';
import { target } from './target.ts';

async function runC(request: CRunRequest, context: CommandContext): Promise<number> {
  const cc = await importOptional('@lanewise/cc', 'running C', () => import('@lanewise/cc/cli'));
  const dialect = cTarget({ ...(context.config() as Config), only: wordsInSources(request) });
  return cc.runC(dialect, request, { imports: cImports });
}

function lanesOf({ bits, signed, isFloat, count }: ValueType): IntrinsicType {
  return { type: `${isFloat ? 'f' : signed ? 'i' : 'u'}${bits}` as ElementType, count };
}

function forCommandLine({
  name,
  parameters,
  result = parameters[0].type,
  evaluate,
}: IntrinsicDefinition): Intrinsic {
  return {
    parameters: parameters.map(({ type }) => lanesOf(type)),
    result: lanesOf(result),
    evaluate(args) {
      if (parameters[0].isPointer)
        throw new LanewiseError(`${name} uses memory; call it from C or the library`);
      return evaluate(args);
    },
  };
}

async function intrinsics(): Promise<Record<string, Intrinsic>> {
  const all = Object.fromEntries([...catalogue()].map(([name, entry]) => [name, forCommandLine(entry)]));
  // Looking one of these up throws the error that names the right intrinsic. They are never suggested.
  for (const printed of misprints().keys())
    Object.defineProperty(all, printed, { get: () => findIntrinsic(printed) });
  return all;
}

/** Runs `lanewise-xuantie`, and gives its exit status. */
export function main(argv: readonly string[]): Promise<number> {
  return runTargetCommand(target, argv, {
    version: packageVersion(import.meta.url),
    pointerRegisters: /^(r\d+|[alt]\d)$/,
    runC,
    intrinsics,
  });
}
