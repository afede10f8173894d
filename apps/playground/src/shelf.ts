// The programs that can be picked for a target: its examples, with any edits, and those from links.

import type { Draft, Drafts } from './drafts.ts';
import type { Example } from './examples/example.ts';
import { isSameProgram, type Project } from './project.ts';
import { TARGETS, type TargetName } from './targets.ts';

export interface Entry extends Draft {
  /** The example as it ships. A program from a link has none. */
  readonly original?: Project;
}

export function isEdited({ project, original }: Entry): boolean {
  return original !== undefined && !isSameProgram(project, original);
}

export async function entriesOf(target: TargetName, drafts: Drafts): Promise<Entry[]> {
  const { examples, firstFile } = TARGETS[target];
  const empty: Example = { name: 'empty', title: 'Empty program', files: { [firstFile]: '' } };
  const shipped = [...(await examples()).EXAMPLES, empty].map((example) => {
    const id = `${target}/${example.name}`;
    const original = projectOf(example, target);
    return { id, title: example.title, original, project: drafts.get(id)?.project ?? original };
  });
  // These include the edits to any example that no longer ships.
  const others = drafts
    .all()
    .filter(({ id, project }) => project.target === target && !shipped.some((entry) => entry.id === id));
  return [...shipped, ...others];
}

/** Gives a link's program a place of its own, unless it has one already, and returns its id. */
export async function shelve(project: Project, drafts: Drafts): Promise<string> {
  const entries = await entriesOf(project.target, drafts);
  const fresh = (): Draft => {
    const isTaken = (number: number): boolean => entries.some(({ id }) => id === linkId(project, number));
    let number = 1;
    while (isTaken(number)) number++;
    return { id: linkId(project, number), title: `Link ${number}: ${project.files[0].name}`, project };
  };
  const { id, title } = entries.find((entry) => isSameProgram(entry.project, project)) ?? fresh();
  drafts.save({ id, title, project });
  return id;
}

function linkId({ target }: Project, number: number): string {
  return `${target}/link-${number}`;
}

function projectOf({ config = {}, files, views = {} }: Example, target: TargetName): Project {
  return { target, config, files: Object.entries(files).map(([name, text]) => ({ name, text })), views };
}
