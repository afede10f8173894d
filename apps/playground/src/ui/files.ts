// The tabs above the editor, and the buttons that add, rename and delete files.

import { fileNameFault, MOST_FILES } from '../project.ts';
import { askForName, askToConfirm } from './dialogs.ts';
import { byId, element } from './dom.ts';
import type { Editor } from './editor.ts';

export function showTabs({ names, activeName }: Editor): void {
  const list = byId('tabs');
  const hadFocus = list.contains(document.activeElement);
  const tabs = names.map((name) => {
    const isActive = name === activeName;
    const attributes = { role: 'tab', 'aria-selected': String(isActive), 'aria-controls': 'editor' };
    return element(
      'button',
      { type: 'button', ...attributes, tabindex: isActive ? 0 : -1, value: name },
      name,
    );
  });
  list.replaceChildren(...tabs);
  const active = tabs[names.indexOf(activeName)];
  list.scrollLeft = active.offsetLeft + active.offsetWidth - list.clientWidth;
  if (hadFocus) active.focus();
  byId('delete-file').hidden = names.length === 1;
  byId('add-file').hidden = names.length >= MOST_FILES;
}

export function connectFileControls(editor: Editor): void {
  byId('tabs').onclick = ({ target }) => {
    if (target instanceof HTMLButtonElement) editor.show(target.value);
  };
  byId('tabs').onkeydown = (event) => {
    const { names, activeName } = editor;
    const index = names.indexOf(activeName);
    const moves: Record<string, number> = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 };
    if (!(event.key in moves)) return;
    event.preventDefault();
    editor.show(names[(moves[event.key] + names.length) % names.length]);
  };
  byId('add-file').onclick = async () => {
    const name = await askForName('Add a file', '', (it) => fileNameFault(it, editor.names));
    if (name) editor.add(name);
  };
  byId('rename-file').onclick = async () => {
    const { activeName, names } = editor;
    const others = names.filter((name) => name !== activeName);
    const name = await askForName(`Rename ${activeName}`, activeName, (it) => fileNameFault(it, others));
    if (name && name !== activeName) editor.renameActive(name);
  };
  byId('delete-file').onclick = async () => {
    if (await askToConfirm(`Delete ${editor.activeName}?`, 'This cannot be undone.', 'Delete')) {
      editor.deleteActive();
    }
  };
}
