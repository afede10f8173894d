import type { ProjectFile } from '../project.ts';

type ReadInclude = (name: string) => { name: string; bytes: Uint8Array } | undefined;

/** Lets one tab include another. */
export function includesFrom(files: readonly ProjectFile[]): ReadInclude {
  return (wanted) => {
    const file = files.find(({ name }) => name === wanted.replace(/^\.\//, ''));
    return file && { name: file.name, bytes: new TextEncoder().encode(file.text) };
  };
}
