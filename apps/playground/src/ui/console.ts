// What the program printed, and the list of errors and warnings.

import type { Place, Problem } from '../protocol.ts';
import { byId, element } from './dom.ts';

const MOST_PROBLEMS = 200;
/** Output is gathered for this long. Laying it out again for every line would freeze the page. */
const PRINT_DELAY_MS = 100;

export class Console {
  private readonly output = byId('output');
  private readonly scroller = byId('console');
  private readonly goTo: (place: Place) => void;
  private unshown = '';
  private timer?: ReturnType<typeof setTimeout>;

  constructor(goTo: (place: Place) => void) {
    this.goTo = goTo;
  }

  clear(): void {
    this.unshown = '';
    this.output.replaceChildren();
  }

  print(text: string): void {
    this.unshown += text;
    this.timer ??= setTimeout(() => this.flush(), PRINT_DELAY_MS);
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.unshown === '') return;
    this.output.append(this.unshown);
    this.unshown = '';
    this.scroller.scrollTop = this.output.offsetHeight - this.scroller.clientHeight / 2;
  }

  showProblems(problems: readonly Problem[]): void {
    const items = problems.slice(0, MOST_PROBLEMS).map((problem) => this.itemFor(problem));
    const others = problems.length - items.length;
    byId('problems').replaceChildren(
      ...items,
      ...(others > 0 ? [element('li', {}, `and ${others} more`)] : []),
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
