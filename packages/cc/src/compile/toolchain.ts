import { LanewiseError } from '@lanewise/toolkit';
import { KeptOutput } from '@lanewise/toolkit/internal';
import type { Command, Tree } from '@yowasp/clang';

export interface ToolResult {
  /** Undefined if the tool failed. */
  readonly output?: Uint8Array;
  readonly messages: string;
}

const OUTPUT_NAME = 'output';

let loading: Promise<Record<'clang' | 'wasm-ld', Command>> | undefined;

async function loadTools(): NonNullable<typeof loading> {
  const { commands, runLLVM } = await import('@yowasp/clang');
  // With no arguments it only loads, and by default it would print its progress.
  await runLLVM(undefined, {}, { fetchProgress: () => {} });
  return commands;
}

/** Runs a tool on files in memory, given by absolute path. `subject` is what an error calls its input. */
export async function runTool(
  tool: 'clang' | 'wasm-ld',
  args: readonly string[],
  files: Iterable<readonly [string, string | Uint8Array]>,
  subject: string,
): Promise<ToolResult> {
  loading ??= loadTools().catch((cause) => {
    loading = undefined;
    throw new LanewiseError(`cannot load the C compiler, @yowasp/clang: ${cause.message}`, { cause });
  });
  const command = (await loading)[tool];
  const messages = new KeptOutput();
  const keep = (bytes: Uint8Array | null): void => void (bytes && messages.append(bytes));
  try {
    const options = { stdout: keep, stderr: keep, decodeASCII: false };
    const tree = await command([...args, '-o', OUTPUT_NAME], toTree(files), options);
    return { output: tree?.[OUTPUT_NAME] as Uint8Array | undefined, messages: messages.text };
  } catch (cause) {
    const hasExited = typeof (cause as { code?: unknown }).code === 'number';
    if (hasExited) return { messages: messages.text };
    const reason = messages.text.trim().split('\n').at(-1) || (cause as Error).message;
    throw new LanewiseError(`${subject}: ${tool} stopped: ${reason}`, { cause });
  }
}

function toTree(files: Iterable<readonly [string, string | Uint8Array]>): Tree {
  const root: Tree = Object.create(null);
  for (const [path, contents] of files) {
    const names = path.split('/').slice(1);
    let folder = root;
    for (const name of names.slice(0, -1)) {
      folder[name] ??= Object.create(null);
      folder = folder[name] as Tree;
    }
    folder[names[names.length - 1]] = contents;
  }
  return root;
}
