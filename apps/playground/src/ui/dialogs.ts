import { element } from './dom.ts';

/** Shows a modal dialog, and says whether the user accepted it. With no `accept`, it can only be closed. */
export function showDialog(title: string, content: readonly Node[], accept?: string): Promise<boolean> {
  const cancel = element('button', { type: 'button' }, accept ? 'Cancel' : 'Close');
  const accepts = accept ? [element('button', { class: 'primary', value: 'yes' }, accept)] : [];
  const form = element(
    'form',
    { method: 'dialog' },
    element('h2', {}, title),
    ...content,
    element('div', { class: 'buttons' }, cancel, ...accepts),
  );
  const dialog = element('dialog', { 'aria-label': title }, form);
  cancel.onclick = () => dialog.close();
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    };
  });
}

export function askToConfirm(title: string, consequence: string, accept: string): Promise<boolean> {
  return showDialog(title, [element('p', {}, consequence)], accept);
}

/** `faultOf` says what is wrong with a name, if anything. */
export async function askForName(
  title: string,
  value: string,
  faultOf: (name: string) => string | undefined,
): Promise<string | undefined> {
  const input = element('input', { value, autocapitalize: 'off', spellcheck: 'false' });
  const validate = (): void => input.setCustomValidity(faultOf(input.value.trim()) ?? '');
  input.oninput = validate;
  validate();
  const answer = showDialog(title, [element('label', { class: 'field' }, 'Name', input)], 'Save');
  input.select();
  return (await answer) ? input.value.trim() : undefined;
}

export async function showLink(link: string): Promise<void> {
  const input = element('input', { value: link, readonly: '' });
  const note = element('p', { role: 'status' }, 'The link holds the whole program. Nothing is uploaded.');
  void showDialog('Share', [element('label', { class: 'field' }, 'Link', input), note]);
  input.select();
  try {
    await navigator.clipboard.writeText(link);
    note.prepend('Copied. ');
  } catch {
    note.prepend('Copy it from here. ');
  }
}
