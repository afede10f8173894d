import { LanewiseError } from './errors.ts';

/**
 * Loads a package that the user may not have installed, and says how to get it if so.
 *
 * @example
 * await importOptional('@lanewise/cc', 'running C', () => import('@lanewise/cc/cli'));
 */
export async function importOptional<Module>(
  name: string,
  purpose: string,
  load: () => Promise<Module>,
): Promise<Module> {
  try {
    return await load();
  } catch (cause) {
    // The package's own missing parts, which are named by path, are another problem.
    const missing = /^Cannot find (?:package|module) '([^']+)'/.exec((cause as Error)?.message)?.[1];
    if (missing !== name && !missing?.startsWith(`${name}/`)) throw cause;
    throw new LanewiseError(`${purpose} needs the package ${name}; install it with: npm install ${name}`, {
      cause,
    });
  }
}
