// Downloads the C compiler, with progress. @lanewise/cc then finds the same module already loaded.

import { post, readMessages } from './post.ts';

const MEGABYTE = 1e6;

let download: Promise<void> | undefined;
/** A download goes on after a stop, so that the next run need not start it again. */
let isAwaited = false;

/** Builds a program once the compiler is here. Gives undefined if the user stops waiting. */
export async function withCompiler<Built>(
  signal: AbortSignal,
  build: () => Promise<Built>,
): Promise<Built | undefined> {
  if (signal.aborted) return undefined;
  download ??= fetchCompiler();
  isAwaited = true;
  await Promise.race([download, new Promise((resolve) => signal.addEventListener('abort', resolve))]);
  isAwaited = false;
  if (signal.aborted) return undefined;
  post({ kind: 'progress', text: 'Compiling…' });
  const built = await build();
  await readMessages();
  if (signal.aborted) return undefined;
  post({ kind: 'progress', text: 'Running…' });
  return built;
}

async function fetchCompiler(): Promise<void> {
  let shownPercent: number | undefined;
  const fetchProgress = ({ doneLength, totalLength }: { doneLength: number; totalLength: number }): void => {
    const percent = Math.floor((100 * doneLength) / totalLength);
    if (!isAwaited || percent === shownPercent) return;
    shownPercent = percent;
    const text = `Loading the C compiler (${Math.round(totalLength / MEGABYTE)} MB)…`;
    post({ kind: 'progress', text, fraction: percent / 100 });
  };
  try {
    const { runLLVM } = await import('@yowasp/clang');
    // With no arguments, it only loads.
    await runLLVM(undefined, {}, { fetchProgress });
  } catch (cause) {
    throw new Error(`the C compiler did not load: ${(cause as Error).message}`, { cause });
  }
}
