// The machine's state: a section for each panel that holds something.

import { MOST_COLUMNS, type View, type Views } from '../project.ts';
import type { Panel, Row } from '../protocol.ts';
import { signOf } from './cells.ts';
import { byId, element, replaceKeepingFocus } from './dom.ts';
import { columnsOf, type PanelContext, renderBody, typeOf, typeSelect } from './panel-body.ts';

const ZEROS: Row = { label: '', bytes: new Uint8Array(0) };

export class Panels {
  private readonly container = byId('panels');
  private readonly showAll = byId<HTMLInputElement>('show-all');
  private readonly onViewsChange: (views: Views) => void;
  private views = new Map<string, View>();
  private panels: readonly Panel[] = [];
  /** Undefined until the program has moved. */
  private before?: ReadonlyMap<string, Row>;
  /** A register stays in view once it has been used, so that rows do not come and go. */
  private readonly used = new Set<string>();
  private wordsInSource: ReadonlySet<string> = new Set();
  private whyEmpty = '';
  private readonly collapsed = new Set<string>();
  private asTiles = true;

  constructor(onViewsChange: (views: Views) => void) {
    this.onViewsChange = onViewsChange;
    this.showAll.onchange = () => this.render();
  }

  setViews(views: Views): void {
    this.views = new Map(Object.entries(views));
  }

  /** Shows a program at its start. Registers that `source` names are in view from now. */
  start(panels: readonly Panel[], source: string, whyEmpty: string): void {
    this.used.clear();
    this.wordsInSource = new Set(source.toLowerCase().match(/\w+/g));
    this.whyEmpty = whyEmpty;
    this.before = undefined;
    this.take(panels);
  }

  /** Shows a later stop, with what changed on the way there. */
  advance(panels: readonly Panel[]): void {
    this.before = new Map(this.panels.flatMap((panel) => panel.rows.map((row) => [keyOf(panel, row), row])));
    this.take(panels);
  }

  private take(panels: readonly Panel[]): void {
    this.panels = panels;
    for (const panel of panels) {
      for (const row of panel.rows)
        if (row.bytes.some(Boolean) || row.marks?.length) this.used.add(keyOf(panel, row));
    }
    this.render();
  }

  private render(): void {
    const { container } = this;
    const scrollers = (): HTMLElement[] => Array.from(container.querySelectorAll<HTMLElement>('.lanes'));
    const offsets = new Map(scrollers().map((it) => [it.dataset.key, [it.scrollLeft, it.scrollTop]]));
    const { scrollTop } = container;

    const sections = this.panels.map((panel) => this.sectionFor(panel));
    const unused = this.panels.filter((_, i) => !sections[i]).map(({ name }) => name);
    const note =
      this.panels.length === 0 ? this.whyEmpty : unused.length > 0 && `All zero: ${unused.join(', ')}`;
    const notes = note ? [element('p', { class: 'note' }, note)] : [];
    replaceKeepingFocus(container, [...sections.filter((it) => it !== undefined), ...notes]);

    container.scrollTop = scrollTop;
    for (const scroller of scrollers()) {
      const [left = 0, top = 0] = offsets.get(scroller.dataset.key) ?? [];
      if (left || top) scroller.scrollTo(left, top);
    }
  }

  private sectionFor(panel: Panel): HTMLElement | undefined {
    const { name, kind, note = '' } = panel;
    const context = this.contextFor(panel);
    const isOpen = !this.collapsed.has(name);
    const body = isOpen ? renderBody(panel, context, this.asTiles) : [];
    if (isOpen && body.length === 0) return undefined;

    const attributes = { type: 'button', 'aria-expanded': String(isOpen), 'data-key': `toggle ${name}` };
    const toggle = element('button', attributes, name);
    toggle.onclick = () => {
      if (!this.collapsed.delete(name)) this.collapsed.add(name);
      this.render();
    };
    // With the focus, the arrow keys scroll it.
    const scrollable = {
      tabindex: 0,
      role: 'group',
      'aria-label': `Lanes of ${name}`,
      'data-key': `lanes ${name}`,
    };
    const title = [
      element('h3', {}, toggle),
      ...tallies(panel),
      element('span', { class: 'note', title: note }, note),
    ];
    return element(
      'section',
      { class: `panel ${kind}`, 'aria-label': name },
      element('header', {}, ...title, ...(isOpen ? this.controlsFor(panel, context) : [])),
      element('div', { class: 'lanes', ...(isOpen && kind !== 'scalars' && scrollable) }, ...body),
    );
  }

  private controlsFor(panel: Panel, context: PanelContext): HTMLElement[] {
    const { name, kind } = panel;
    const view = context.viewOf(name);
    if (kind === 'predicates') return [];
    if (kind === 'scalars') return [typeSelect(name, view.type, context, 'auto')];
    const select = typeSelect(name, typeOf(panel, view), context);
    if (kind === 'data') return [this.columnsField(name, columnsOf(panel, view)), select];
    return kind === 'tiles' ? [this.tilesSwitch(), select] : [select];
  }

  private columnsField(name: string, value: number): HTMLElement {
    const labels = { 'aria-label': `Columns of ${name}`, 'data-key': `columns ${name}` };
    const input = element('input', { type: 'number', min: 1, max: MOST_COLUMNS, value, ...labels });
    input.onchange = () => {
      // The change comes as the focus leaves, and it must arrive before the elements are replaced.
      if (input.reportValidity())
        setTimeout(() => this.changeView(name, { columns: input.valueAsNumber || undefined }));
    };
    return element('label', { class: 'field' }, 'columns', input);
  }

  private tilesSwitch(): HTMLElement {
    const box = element('input', { type: 'checkbox', 'data-key': 'tiles' });
    box.checked = this.asTiles;
    box.onchange = () => {
      this.asTiles = box.checked;
      this.render();
    };
    return element('label', { class: 'check' }, box, 'as tiles');
  }

  private contextFor(panel: Panel): PanelContext {
    const hasNamedRows = panel.kind !== 'matrix' && panel.kind !== 'tiles';
    return {
      before: (row) => (this.before ? (this.before.get(keyOf(panel, row)) ?? ZEROS) : row),
      isWanted: (row) =>
        this.showAll.checked ||
        this.used.has(keyOf(panel, row)) ||
        (hasNamedRows ? row.label : panel.name.toLowerCase())
          .split(' ')
          .some((it) => this.wordsInSource.has(it)),
      viewOf: (name) => this.views.get(name) ?? {},
      changeView: (name, change) => this.changeView(name, change),
    };
  }

  /** A choice for a whole panel replaces those for its registers. */
  private changeView(name: string, change: View): void {
    const panel = this.panels.find((it) => it.name === name && it.kind === 'vectors');
    for (const { label } of panel?.rows ?? []) this.views.delete(label);
    this.views.set(name, { ...this.views.get(name), ...change });
    this.render();
    this.onViewsChange(Object.fromEntries(this.views));
  }
}

/** How many lanes have each kind of mark, since they may be out of view. */
function tallies({ rows }: Panel): HTMLElement[] {
  const kinds = rows.flatMap(({ marks = [] }) => marks.map(({ kind }) => kind));
  return [...new Set(kinds)].map((kind) => {
    const count = kinds.filter((it) => it === kind).length;
    return element('span', { class: 'key flagged', 'data-sign': signOf(kind) }, `${count} ${kind}`);
  });
}

function keyOf(panel: Panel, row: Row): string {
  return `${panel.name}\n${row.label}`;
}
