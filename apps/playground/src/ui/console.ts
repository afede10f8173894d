// What the program printed, and the list of errors and warnings.

import type { Place, Problem } from '../protocol.ts';
import { byId, element } from './dom.ts';

const MOST_PROBLEMS = 200;

export class Console {
  private readonly output = byId('output');
  private readonly scroller = byId('console');
  private readonly goTo: (place: Place) => void;
  private isScrollDue = false;

  constructor(goTo: (place: Place) => void) {
    this.goTo = goTo;
  }

  clear(): void {
    this.output.replaceChildren();
  }

  print(text: string): void {
    this.output.append(text);
    if (this.isScrollDue) return;
    this.isScrollDue = true;
    requestAnimationFrame(() => {
      this.isScrollDue = false;
      this.output.normalize();
      this.scroller.scrollTop = this.output.offsetHeight - this.scroller.clientHeight / 2;
    });
  }

  showProblems(problems: readonly Problem[]): void {
    const items = problems.slice(0, MOST_PROBLEMS).map((problem) => this.itemFor(problem));
    const unshown = problems.length - items.length;
    byId('problems').replaceChildren(
      ...items,
      ...(unshown > 0 ? [element('li', {}, `and ${unshown} more`)] : []),
    );
  }

  private itemFor({ severity, message, place }: Problem): HTMLElement {
    const item = element('li', { class: severity }, element('b', {}, severity), ' ');
    if (place) {
      const text = [place.file, place.line, place.column].filter(Boolean).join(':');
      const link = element('button', { type: 'button', class: 'place' }, text);
      link.onclick = () => this.goTo(place);
      item.append(link, ' ');
    }
    item.append(message);
    return item;
  }
}
