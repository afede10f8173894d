// Builds assembly for any target that has machine code.

import { LanewiseError, type Library, type Machine, type Program } from '@lanewise/toolkit';
import { type Config, isAssemblyFile, languageOf, type Project } from '../project.ts';
import type { Problem } from '../protocol.ts';
import { AssemblySession } from './assembly-session.ts';
import { type CDialect, CSession } from './c-session.ts';
import { includesFrom } from './includes.ts';
import type { RegisterGroup } from './panels.ts';
import { problemOf } from './problems.ts';
import type { Backend } from './session.ts';

export interface Processor {
  /** Every option is given as text, as it is on the command line. */
  readonly library: Pick<Library<object>, 'assemble' | 'decode' | 'createMachine'>;
  /** The bytes that one address counts, if that is more than one. */
  readonly addressUnit?: number;
  groups(machine: Machine, config: Config): readonly RegisterGroup[];
  /** For a target that also runs C. */
  cDialect?(project: Project): Promise<CDialect>;
}

export interface Assembled {
  readonly program: Program;
  readonly warnings: Problem[];
}

export function backendFor(processor: Processor): Backend {
  return {
    open(project, watchesNumerics) {
      if (languageOf(project) === 'assembly') {
        return new AssemblySession(processor, project, assemble(processor, project), watchesNumerics);
      }
      const { cDialect } = processor;
      if (!cDialect)
        throw new LanewiseError(`the playground runs only assembly for ${project.target}, not C`);
      return new CSession(() => cDialect(project), project.files, watchesNumerics);
    },
    check: (project) => assemble(processor, project).warnings,
  };
}

function assemble({ library }: Processor, { files, config }: Project): Assembled {
  const sources = files.filter(({ name }) => isAssemblyFile(name));
  if (sources.length === 0) {
    throw new LanewiseError('there is nothing to assemble: no file has a name that ends in .s, .S or .asm');
  }
  const warnings: Problem[] = [];
  const program = library.assemble(sources, {
    ...config,
    readInclude: includesFrom(files),
    onWarning: (diagnostic) => warnings.push(problemOf(diagnostic, 'warning')),
  });
  return { program, warnings };
}
