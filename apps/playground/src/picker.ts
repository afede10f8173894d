// Chooses the program that is open, and keeps its edits.

import type { Drafts } from './drafts.ts';
import type { Project } from './project.ts';
import { type Entry, entriesOf, isEdited } from './shelf.ts';
import { isTargetName, TARGETS, type TargetName } from './targets.ts';
import { askToConfirm } from './ui/dialogs.ts';
import { byId } from './ui/dom.ts';
import { showNotice } from './ui/notice.ts';

export interface PickerListener {
  onOpen(project: Project): void;
  /** The user has picked something else, or dropped what was open. */
  onLeave(): void;
}

const FIRST_TARGET: TargetName = 'arm-mm';

export class Picker {
  private readonly drafts: Drafts;
  private readonly listener: PickerListener;
  private readonly targets = byId<HTMLSelectElement>('target');
  private readonly examples = byId<HTMLSelectElement>('example');
  private entries: Entry[] = [];
  private current?: Entry;
  private readonly lastOfTarget = new Map<string, string>();
  /** Counts calls of `open`, so that a slow one does not undo a later one. */
  private requests = 0;
  private hasWarnedOfStorage = false;

  constructor(drafts: Drafts, listener: PickerListener) {
    this.drafts = drafts;
    this.listener = listener;
    const { targets, examples } = this;
    targets.append(...Object.entries(TARGETS).map(([name, { title }]) => new Option(title, name)));
    targets.onchange = () => this.leaveFor(this.lastOfTarget.get(targets.value) ?? targets.value);
    examples.onchange = () => this.leaveFor(examples.value);
    byId('discard').onclick = () => this.discard();
    drafts.onChangeElsewhere((id) => {
      if (id === this.current?.id) void this.open(id);
    });
  }

  get hasProgram(): boolean {
    return this.current !== undefined;
  }

  /** `id` is an entry's, or just a target's name for its first example. */
  async open(id = ''): Promise<void> {
    const request = ++this.requests;
    const [name] = id.split('/');
    const target = isTargetName(name) ? name : FIRST_TARGET;
    const entries = await entriesOf(target, this.drafts).catch(() => undefined);
    if (request !== this.requests) return;
    if (entries) {
      this.entries = entries;
      this.current = entries.find((entry) => entry.id === id) ?? entries[0];
      this.drafts.lastOpened = this.current.id;
      this.lastOfTarget.set(target, this.current.id);
      this.listener.onOpen(this.current.project);
    } else {
      showNotice(`The examples for ${TARGETS[target].title} did not load. Check the connection and reload.`);
    }
    this.render();
  }

  /** Keeps the open program's latest form. */
  save(project: Project): void {
    if (!this.current) return;
    const wasEdited = isEdited(this.current);
    const entry = { ...this.current, project };
    this.entries = this.entries.map((it) => (it === this.current ? entry : it));
    this.current = entry;

    this.drafts.save(entry);
    if (this.drafts.hasUnsaved && !this.hasWarnedOfStorage) {
      this.hasWarnedOfStorage = true;
      showNotice(
        'This browser is not storing your edits. They last until the page closes; Share keeps them.',
      );
    }
    if (isEdited(entry) !== wasEdited) this.render();
  }

  private leaveFor(id: string): void {
    this.listener.onLeave();
    void this.open(id);
  }

  private async discard(): Promise<void> {
    if (!this.current) return;
    const { id, title, original } = this.current;
    const question = original ? `Discard your edits to ${title}?` : `Remove ${title}?`;
    if (!(await askToConfirm(question, 'This cannot be undone.', original ? 'Discard' : 'Remove'))) return;
    this.drafts.remove(id);
    this.examples.focus();
    this.leaveFor(id);
  }

  private render(): void {
    const { current, entries } = this;
    if (!current) return;
    const optionFor = (entry: Entry): HTMLOptionElement =>
      new Option(
        isEdited(entry) ? `${entry.title} (edited)` : entry.title,
        entry.id,
        false,
        entry === current,
      );
    this.targets.value = current.project.target;
    this.examples.replaceChildren(...entries.map(optionFor));
    const discard = byId('discard');
    discard.textContent = current.original ? 'Discard edits' : 'Remove program';
    discard.hidden = current.original !== undefined && !isEdited(current);
  }
}
