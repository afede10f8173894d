// The fields for a target's configuration.

import type { Config } from '../project.ts';
import type { Setting } from '../targets.ts';
import { byId, element } from './dom.ts';

const LEAST_FIELD_CHARACTERS = 5;

/** `onChange` gets the whole configuration, without the settings that have their defaults. */
export function showSettings(
  settings: readonly Setting[],
  config: Config,
  onChange: (config: Config) => void,
): void {
  const fields = settings.map((setting) => fieldFor(setting, config[setting.name] ?? ''));
  const labels = settings.map(({ name, description }, i) =>
    element('label', { class: 'field', title: description }, name, fields[i]),
  );
  const group = byId('settings');
  group.replaceChildren(...labels);
  group.oninput = () => {
    const entries = settings.map(({ name }, i) => [name, fields[i].value.trim()]);
    onChange(Object.fromEntries(entries.filter(([, value]) => value !== '')));
  };
}

function fieldFor({ name, usual, choices }: Setting, value: string): HTMLInputElement | HTMLSelectElement {
  if (!choices) {
    const size = Math.max(usual.length, LEAST_FIELD_CHARACTERS);
    return element('input', {
      name,
      value,
      size,
      placeholder: usual,
      spellcheck: 'false',
      autocapitalize: 'off',
    });
  }
  // A link may bring a value that is not on the list.
  const texts = [...new Set([...choices.map(String), value || usual])];
  const all = texts.includes(usual) ? texts : [usual, ...texts];
  const options = all.map(
    (text) => new Option(text, text === usual ? '' : text, false, text === (value || usual)),
  );
  return element('select', { name }, ...options);
}
