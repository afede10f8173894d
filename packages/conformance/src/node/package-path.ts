import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** A path within this package, whether it runs from its source or from its build. */
export function packagePath(...parts: string[]): string {
  const manifest = createRequire(import.meta.url).resolve('@lanewise/conformance/package.json');
  return join(dirname(manifest), ...parts);
}
