import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const inPackage = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Runs a script against the packages' sources. */
export function runScript(path, args = []) {
  const flags = ['--conditions=@lanewise/source', '--import=tsx'];
  const options = { encoding: 'utf8', cwd: inPackage('') };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [...flags, inPackage(path), ...args],
    options,
  );
  return { status, stdout, stderr };
}
