// Starts the page, and opens and makes links.

import { Drafts } from './drafts.ts';
import { decodeLink, encodeLink } from './link.ts';
import { Picker } from './picker.ts';
import { shelve } from './shelf.ts';
import { showLink } from './ui/dialogs.ts';
import { byId } from './ui/dom.ts';
import { hideNotice, showNotice } from './ui/notice.ts';
import { showShortcuts } from './ui/shortcuts.ts';
import { connectSplitter } from './ui/splitter.ts';
import { Workbench } from './workbench.ts';

const drafts = new Drafts();
const workbench: Workbench = new Workbench((project) => {
  picker.save(project);
  dropFragment();
});
const picker = new Picker(drafts, { onOpen: (project) => workbench.open(project), onLeave: dropFragment });

/** The address must not go on naming a program that is no longer the one in view. */
function dropFragment(): void {
  if (location.hash) history.replaceState(null, '', location.pathname + location.search);
}

async function openAddress(): Promise<void> {
  const fragment = location.hash.slice(1);
  if (fragment) {
    try {
      const id = await shelve(await decodeLink(fragment), drafts);
      hideNotice();
      return await picker.open(id);
    } catch (error) {
      showNotice(
        `This link cannot be opened: ${(error as Error).message}. Your own programs are as you left them.`,
      );
    }
  }
  if (!picker.hasProgram) await picker.open(drafts.lastOpened);
}

async function share(): Promise<void> {
  try {
    history.replaceState(null, '', `#${await encodeLink(workbench.project)}`);
    await showLink(location.href);
  } catch (error) {
    showNotice(`This program does not fit in a link: ${(error as Error).message}.`);
  }
}

connectSplitter();
byId('share').onclick = share;
byId('help').onclick = showShortcuts;
addEventListener('hashchange', openAddress);
addEventListener('beforeunload', (event) => {
  if (drafts.hasUnsaved) event.preventDefault();
});
void openAddress();
