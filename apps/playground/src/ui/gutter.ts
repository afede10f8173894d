// Breakpoints and the current line, as editor state that follows the text through edits.

import { type EditorState, type Extension, StateEffect, StateField } from '@codemirror/state';
import { type BlockInfo, Decoration, EditorView, GutterMarker, gutter, lineNumbers } from '@codemirror/view';
import { element } from './dom.ts';

export const toggleBreakpoint = StateEffect.define<number>();
export const setCurrentLine = StateEffect.define<number | undefined>();

/** The start of each line that has one. */
const breakpoints = StateField.define<readonly number[]>({
  create: () => [],
  update(before, { changes, docChanged, effects, newDoc, startState }) {
    let starts = before;
    if (docChanged) {
      // A breakpoint goes when its whole line does.
      const kept = starts.filter((start) => {
        const { from, to } = startState.doc.lineAt(start);
        return from === to || changes.mapPos(from, 1) < changes.mapPos(to, -1);
      });
      starts = [...new Set(kept.map((start) => newDoc.lineAt(changes.mapPos(start, 1)).from))];
    }
    for (const effect of effects) {
      if (!effect.is(toggleBreakpoint)) continue;
      const { from } = newDoc.line(effect.value);
      starts = starts.includes(from) ? starts.filter((start) => start !== from) : [...starts, from];
    }
    return starts;
  },
});

/** The start of the line that runs next. An edit clears it. */
const currentLine = StateField.define<number | undefined>({
  create: () => undefined,
  update(start, { docChanged, effects, newDoc }) {
    const effect = effects.findLast((it) => it.is(setCurrentLine));
    if (!effect) return docChanged ? undefined : start;
    return effect.value && effect.value <= newDoc.lines ? newDoc.line(effect.value).from : undefined;
  },
  provide: (field) =>
    EditorView.decorations.from(field, (start) =>
      Decoration.set(start === undefined ? [] : Decoration.line({ class: 'current-line' }).range(start)),
    ),
});

class Sign extends GutterMarker {
  private readonly classes: string;

  constructor(classes: string) {
    super();
    this.classes = classes;
  }

  override eq(other: Sign): boolean {
    return other.classes === this.classes;
  }

  override toDOM(): Node {
    return element('span', { class: `sign ${this.classes}` });
  }
}

export function breakpointLines(state: EditorState): number[] {
  return state
    .field(breakpoints)
    .map((start) => state.doc.lineAt(start).number)
    .sort((a, b) => a - b);
}

/** `onClick` gets the number of a line that is clicked in the gutter. */
export function debugGutter(initial: readonly number[], onClick: (line: number) => void): Extension {
  const domEventHandlers = {
    mousedown({ state }: EditorView, { from }: BlockInfo): boolean {
      onClick(state.doc.lineAt(from).number);
      return true;
    },
  };
  return [
    breakpoints.init(({ doc }) =>
      [...new Set(initial)].filter((line) => line <= doc.lines).map((line) => doc.line(line).from),
    ),
    currentLine,
    gutter({
      class: 'signs',
      domEventHandlers,
      lineMarker({ state }, { from }) {
        const classes = [
          state.field(breakpoints).includes(from) && 'breakpoint',
          state.field(currentLine) === from && 'current',
        ].filter(Boolean);
        return classes.length > 0 ? new Sign(classes.join(' ')) : null;
      },
      lineMarkerChange: ({ state, startState }) =>
        state.field(breakpoints) !== startState.field(breakpoints) ||
        state.field(currentLine) !== startState.field(currentLine),
    }),
    lineNumbers({ domEventHandlers }),
  ];
}
