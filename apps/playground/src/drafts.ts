// Keeps each example's edits, and each program that came in a link, in the browser's local storage.

import { type Project, readProject } from './project.ts';

export interface Draft {
  /** `TARGET/EXAMPLE`, or `TARGET/link-N`. */
  readonly id: string;
  readonly title: string;
  readonly project: Project;
}

/** The format is part of the key, so that pages of different ages never overwrite each other's drafts. */
const PREFIX = 'lanewise.playground.v1.';
const DRAFT_PREFIX = `${PREFIX}draft.`;
const LAST_OPENED = `${PREFIX}last`;

export class Drafts {
  /** What the browser refused to store. It lasts as long as the page. */
  private readonly unsaved = new Map<string, Draft>();

  get hasUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  get lastOpened(): string | undefined {
    return attempt(() => localStorage.getItem(LAST_OPENED)) ?? undefined;
  }

  set lastOpened(id: string) {
    attempt(() => localStorage.setItem(LAST_OPENED, id));
  }

  all(): Draft[] {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    const ids = new Set([...keys.flatMap((key) => idOf(key) ?? []), ...this.unsaved.keys()]);
    return [...ids].sort().flatMap((id) => this.get(id) ?? []);
  }

  get(id: string): Draft | undefined {
    return (
      this.unsaved.get(id) ??
      attempt(() => {
        const { title, project } = JSON.parse(localStorage.getItem(DRAFT_PREFIX + id) ?? '');
        return { id, title: String(title), project: readProject(project) };
      })
    );
  }

  save(draft: Draft): void {
    const { id, title, project } = draft;
    try {
      localStorage.setItem(DRAFT_PREFIX + id, JSON.stringify({ title, project }));
      this.unsaved.delete(id);
    } catch {
      this.unsaved.set(id, draft);
    }
  }

  remove(id: string): void {
    this.unsaved.delete(id);
    attempt(() => localStorage.removeItem(DRAFT_PREFIX + id));
  }

  /** Tells of drafts that another tab has changed. */
  onChangeElsewhere(listener: (id: string) => void): void {
    addEventListener('storage', ({ key, newValue }) => {
      const id = key && idOf(key);
      if (id && newValue) listener(id);
    });
  }
}

function idOf(key: string): string | undefined {
  return key.startsWith(DRAFT_PREFIX) ? key.slice(DRAFT_PREFIX.length) : undefined;
}

/** Storage may be switched off, or hold anything. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
