import type { Action } from '../debugger.ts';
import { showDialog } from './dialogs.ts';
import { element } from './dom.ts';

export type Shortcut = Action | 'breakpoint';

const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.platform);

/** Ctrl stands for Command too. */
const SHORTCUTS: Record<Shortcut, { readonly keys: readonly string[]; readonly does: string }> = {
  run: { keys: ['Ctrl+Enter'], does: 'Run, or go on from a pause' },
  step: { keys: ['F10', 'Alt+Enter'], does: 'Step' },
  stop: { keys: ['Ctrl+.'], does: 'Stop' },
  reset: { keys: ['Ctrl+Shift+Enter'], does: 'Reset' },
  breakpoint: { keys: ['F9', 'Ctrl+B'], does: "Set or clear a breakpoint on the cursor's line" },
};

/** The editor sees to these itself. */
const EDITOR_KEYS = [
  { keys: ['F8'], does: 'Go to the next error or warning' },
  { keys: ['Ctrl+F'], does: 'Find and replace' },
  { keys: ['Ctrl+/'], does: 'Comment or uncomment lines' },
  { keys: ['Ctrl+]', 'Ctrl+['], does: 'Indent more or less' },
  { keys: ['Tab'], does: 'Leave the editor' },
];

/** They work wherever the focus is, except in a dialog. */
export function listenForShortcuts(listener: (shortcut: Shortcut) => void): void {
  const onKey = (event: KeyboardEvent): void => {
    const chord = chordOf(event);
    const shortcut = (Object.keys(SHORTCUTS) as Shortcut[]).find((it) => SHORTCUTS[it].keys.includes(chord));
    if (!shortcut || document.querySelector('dialog')) return;
    event.preventDefault();
    event.stopPropagation();
    listener(shortcut);
  };
  addEventListener('keydown', onKey, { capture: true });
}

export function describeShortcut(button: HTMLElement, shortcut: Shortcut): void {
  const { keys, does } = SHORTCUTS[shortcut];
  button.title = `${does} (${keys.map(asPrinted).join(' or ')})`;
  button.setAttribute('aria-keyshortcuts', keys.join(' ').replaceAll('Ctrl', IS_APPLE ? 'Meta' : 'Control'));
}

export function showShortcuts(): void {
  const entries = [...Object.values(SHORTCUTS), ...EDITOR_KEYS].flatMap(({ keys, does }) => [
    element('dt', {}, ...keys.map((key) => element('kbd', {}, asPrinted(key)))),
    element('dd', {}, does),
  ]);
  void showDialog('Keys', [element('dl', {}, ...entries)]);
}

function chordOf({ key = '', ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  // Some layouts need Shift to type a full stop.
  const modifiers = [
    (IS_APPLE ? metaKey : ctrlKey) && 'Ctrl',
    altKey && 'Alt',
    shiftKey && key !== '.' && 'Shift',
  ];
  return [...modifiers.filter(Boolean), key.length === 1 ? key.toUpperCase() : key].join('+');
}

function asPrinted(keys: string): string {
  return IS_APPLE ? keys.replace('Ctrl', '⌘').replace('Alt', '⌥') : keys;
}
