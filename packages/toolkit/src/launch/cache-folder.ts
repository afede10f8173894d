import { homedir } from 'node:os';
import { join } from 'node:path';

/** `$LANEWISE_CACHE`, or `lanewise` in the user's cache folder. It may not exist yet. */
export function cacheFolder(): string {
  const { LANEWISE_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (LANEWISE_CACHE) return LANEWISE_CACHE;
  const usual = process.platform === 'darwin' ? 'Library/Caches' : '.cache';
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), usual), 'lanewise');
}
