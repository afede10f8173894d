// One CodeMirror view, and a state for each file, so that each keeps its own cursor and undo history.

import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentUnit, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint';
import { highlightSelectionMatches, searchKeymap } from '@codemirror/search';
import { Compartment, EditorState, type Extension, type Text, type TransactionSpec } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, type ViewUpdate } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import type { ProjectFile } from '../project.ts';
import type { Place, Problem } from '../protocol.ts';
import { breakpointLines, debugGutter, setCurrentLine, toggleBreakpoint } from './gutter.ts';
import { syntaxFor } from './syntax.ts';

export interface EditorListener {
  /** The text or the name of a file has changed, or there is one more or one fewer. */
  onEdit(): void;
  onBreakpointsChange(): void;
  /** The list of files has changed, or another is in view. */
  onTabsChange(): void;
  allowsBreakpoints(): boolean;
}

interface OpenFile {
  name: string;
  state: EditorState;
  scroll?: ReturnType<EditorView['scrollSnapshot']>;
}

/** How much of the text around a line to show when scrolling to it, in pixels. */
const SCROLL_MARGIN = 60;

const byName = new Compartment();

const COMMON: Extension = [
  history(),
  highlightSpecialChars(),
  highlightSelectionMatches(),
  bracketMatching(),
  syntaxHighlighting(classHighlighter),
  lintGutter(),
  indentUnit.of('    '),
  EditorState.tabSize.of(8),
  // Tab is left to the browser, so that the editor never holds on to the focus.
  keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
];

export class Editor {
  private readonly view: EditorView;
  private readonly listener: EditorListener;
  private open: OpenFile[] = [];
  private active: OpenFile = { name: '', state: EditorState.create() };
  private comments: readonly string[] = [];

  constructor(parent: HTMLElement, listener: EditorListener) {
    this.listener = listener;
    this.view = new EditorView({ parent });
  }

  get names(): string[] {
    return this.open.map(({ name }) => name);
  }

  get activeName(): string {
    return this.active.name;
  }

  get files(): ProjectFile[] {
    return this.open.map(({ name, state }) => {
      const [text, breakpoints] = [state.doc.toString(), breakpointLines(state)];
      return breakpoints.length > 0 ? { name, text, breakpoints } : { name, text };
    });
  }

  /** `comments` start a comment in the target's assembly. */
  setFiles(files: readonly ProjectFile[], comments: readonly string[]): void {
    this.comments = comments;
    this.open = files.map((file) => this.openFile(file));
    this.show(files[0].name);
  }

  show(name: string): void {
    const file = this.find(name);
    if (!file || file === this.active) return;
    this.active.scroll = this.view.scrollSnapshot();
    this.active = file;
    this.view.setState(file.state);
    if (file.scroll) this.view.dispatch({ effects: file.scroll });
    else this.view.scrollDOM.scrollTo(0, 0);
    this.listener.onTabsChange();
  }

  add(name: string): void {
    this.open.push(this.openFile({ name, text: '' }));
    this.show(name);
    this.view.focus();
    this.listener.onEdit();
  }

  renameActive(name: string): void {
    this.active.name = name;
    this.view.dispatch({ effects: byName.reconfigure(this.extensionsFor(name)) });
    this.listener.onTabsChange();
    this.listener.onEdit();
  }

  deleteActive(): void {
    this.open = this.open.filter((file) => file !== this.active);
    this.show(this.open[0].name);
    this.listener.onEdit();
  }

  /** By default, on the cursor's line. */
  toggleBreakpoint(line = this.view.state.doc.lineAt(this.view.state.selection.main.head).number): void {
    const isSet = breakpointLines(this.view.state).includes(line);
    if (!isSet && !this.listener.allowsBreakpoints()) return;
    const announcement = EditorView.announce.of(`Breakpoint ${isSet ? 'cleared' : 'set'} on line ${line}`);
    this.view.dispatch({ effects: [toggleBreakpoint.of(line), announcement] });
    this.listener.onBreakpointsChange();
  }

  markCurrentLine(place: Place | undefined): void {
    for (const file of this.open) {
      this.apply(file, { effects: setCurrentLine.of(file.name === place?.file ? place.line : undefined) });
    }
  }

  markProblems(problems: readonly Problem[]): void {
    for (const file of this.open) {
      const diagnostics = problems.flatMap(({ place, severity, message }): Diagnostic | [] =>
        place?.file === file.name ? { ...rangeOf(file.state.doc, place), severity, message } : [],
      );
      this.apply(file, setDiagnostics(file.state, diagnostics));
    }
  }

  /** Brings a line into view in the editor, and leaves the cursor and the page where they are. */
  reveal(place: Place): void {
    if (!this.find(place.file)) return;
    this.show(place.file);
    const { view } = this;
    const { from } = rangeOf(view.state.doc, place);
    view.requestMeasure({
      read: () => view.lineBlockAt(Math.min(from, view.state.doc.length)),
      write({ top, bottom }) {
        const { scrollTop, clientHeight } = view.scrollDOM;
        if (top >= scrollTop && bottom <= scrollTop + clientHeight - SCROLL_MARGIN) return;
        view.scrollDOM.scrollTop = top - clientHeight / 3;
      },
    });
  }

  goTo(place: Place): void {
    if (!this.find(place.file)) return;
    this.show(place.file);
    const { from } = rangeOf(this.view.state.doc, place);
    const effects = EditorView.scrollIntoView(from, { yMargin: SCROLL_MARGIN });
    this.view.dispatch({ selection: { anchor: from }, effects });
    this.view.focus();
  }

  private find(name: string): OpenFile | undefined {
    return this.open.find((file) => file.name === name);
  }

  private apply(file: OpenFile, change: TransactionSpec): void {
    if (file === this.active) this.view.dispatch(change);
    else file.state = file.state.update(change).state;
  }

  private openFile({ name, text, breakpoints = [] }: ProjectFile): OpenFile {
    const extensions = [
      COMMON,
      debugGutter(breakpoints, (line) => this.toggleBreakpoint(line)),
      byName.of(this.extensionsFor(name)),
      EditorView.updateListener.of((update) => this.follow(update)),
    ];
    return { name, state: EditorState.create({ doc: text, extensions }) };
  }

  private extensionsFor(name: string): Extension {
    const label = EditorView.contentAttributes.of({ 'aria-label': `Source of ${name}` });
    return [syntaxFor(name, this.comments), label];
  }

  private follow({ state, docChanged }: ViewUpdate): void {
    this.active.state = state;
    if (docChanged) this.listener.onEdit();
  }
}

/** The word at a column, or with no column the whole statement. */
function rangeOf(doc: Text, { line, column }: Place): { from: number; to: number } {
  const { from, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  if (column === undefined) {
    const end = text.trimEnd().length;
    return { from: from + Math.min(text.length - text.trimStart().length, end), to: from + end };
  }
  const start = Math.min(Math.max(column - 1, 0), text.length);
  const [word] = /^(?:[\w.$#]+|.?)/.exec(text.slice(start)) ?? [''];
  return { from: from + start, to: from + start + word.length };
}
