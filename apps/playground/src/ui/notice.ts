import { byId } from './dom.ts';

/** A message across the page. It stays until it is dismissed. */
export function showNotice(text: string): void {
  byId('notice').hidden = false;
  byId('notice-text').textContent = text;
  byId('dismiss').onclick = hideNotice;
}

export function hideNotice(): void {
  byId('notice').hidden = true;
}
