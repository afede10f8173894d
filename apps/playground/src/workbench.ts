// The open program: joins the editor, the debugger and the views of the machine.

import { type Action, Debugger } from './debugger.ts';
import { type Language, languageOf, type Project } from './project.ts';
import type { Frame, Problem } from './protocol.ts';
import { TARGETS } from './targets.ts';
import { Console } from './ui/console.ts';
import { byId } from './ui/dom.ts';
import { Editor } from './ui/editor.ts';
import { connectFileControls, showTabs } from './ui/files.ts';
import { Panels } from './ui/panels.ts';
import { showSettings } from './ui/settings.ts';
import { describeShortcut, listenForShortcuts } from './ui/shortcuts.ts';

const ACTIONS: readonly Action[] = ['run', 'step', 'stop', 'reset'];

const WHY_NO_STATE: Record<Language, string> = {
  assembly: 'There is no machine to show.',
  c: 'C is compiled for the host, so it has no registers and no steps. Each intrinsic is exact to the bit.',
  tensor: 'Run or step to see the pcore variables. A step is one tensor statement.',
};

export class Workbench {
  private readonly onChange: (project: Project) => void;
  private readonly watch = byId<HTMLInputElement>('watch');
  private readonly editor: Editor;
  private readonly console = new Console((place) => this.editor.goTo(place));
  private readonly panels = new Panels((views) => this.change({ views }));
  private readonly debugger: Debugger;
  /** The files are the editor's. */
  private rest: Omit<Project, 'files'> = { target: 'arm-mm', config: {}, views: {} };

  constructor(onChange: (project: Project) => void) {
    this.onChange = onChange;
    this.editor = new Editor(byId('editor'), {
      onEdit: () => this.edit({}),
      onTabsChange: () => showTabs(this.editor),
      onBreakpointsChange: () => {
        this.change({});
        this.debugger.sendBreakpoints();
      },
      allowsBreakpoints: () => {
        const isC = languageOf(this.project) === 'c';
        if (isC) showStatus('C runs as a whole, and has no breakpoints');
        return !isC;
      },
    });
    this.debugger = new Debugger({
      project: () => this.project,
      watchesNumerics: () => this.watch.checked,
      showFrame: (frame, isFirst, isOutdated) => this.showFrame(frame, isFirst, isOutdated),
      showProblems: (problems) => this.showProblems(problems),
      showStatus,
      showActions,
      print: (text) => this.console.print(text),
      clearOutput: () => this.console.clear(),
    });
    this.connectControls();
  }

  get project(): Project {
    return { ...this.rest, files: this.editor.files };
  }

  /** Loads a program, and runs none of it. */
  open({ files, ...rest }: Project): void {
    const { settings, comments } = TARGETS[rest.target];
    this.rest = rest;
    this.editor.setFiles(files, comments);
    this.panels.setViews(rest.views);
    this.panels.start([], '', '');
    this.console.showProblems([]);
    showSettings(settings, rest.config, (config) => this.edit({ config }));
    this.debugger.noteNewProgram();
  }

  private connectControls(): void {
    connectFileControls(this.editor);
    for (const action of ACTIONS) {
      byId(action).onclick = () => this.act(action);
      describeShortcut(byId(action), action);
    }
    listenForShortcuts((it) => (it === 'breakpoint' ? this.editor.toggleBreakpoint() : this.act(it)));
    byId('settings').onchange = ({ target }) => {
      // Typed settings wait for the next run, since the click that ends the typing may be on Run.
      if (target instanceof HTMLSelectElement) this.act('reset');
    };
    byId('settings').onkeydown = ({ key, target }) => {
      if (key === 'Enter' && target instanceof HTMLInputElement) this.act('reset');
    };
    this.watch.onchange = () => this.act('reset');
  }

  private act(action: Action): void {
    if (this.editor.names.length > 0) this.debugger.act(action);
  }

  private change(part: Partial<Project>): void {
    this.rest = { ...this.rest, ...part };
    this.onChange(this.project);
  }

  /** A change that makes it another program. */
  private edit(part: Partial<Project>): void {
    this.change(part);
    this.debugger.noteEdit();
  }

  private showFrame(
    { panels, problems, line, next = '' }: Frame,
    isFirst: boolean,
    isOutdated: boolean,
  ): void {
    const { project, editor } = this;
    const source = project.files.map(({ text }) => text).join('\n');
    if (isFirst) this.panels.start(panels, source, WHY_NO_STATE[languageOf(project)]);
    else this.panels.advance(panels);
    byId('next').textContent = next;
    this.console.flush();
    if (isOutdated) {
      this.console.showProblems(problems);
      return;
    }
    this.showProblems(problems);
    editor.markCurrentLine(line);
    const firstError = problems.find(({ severity }) => severity === 'error')?.place;
    // A program that has only been loaded leaves the editor where the user has it.
    const place = firstError ?? (isFirst ? undefined : line);
    if (place) editor.reveal(place);
  }

  private showProblems(problems: readonly Problem[]): void {
    this.console.showProblems(problems);
    this.editor.markProblems(problems);
  }
}

function showStatus(text: string, fraction?: number): void {
  const [status, progress] = [byId('status'), byId<HTMLProgressElement>('progress')];
  // A screen reader would read the same text again.
  if (status.textContent !== text) status.textContent = text;
  progress.hidden = fraction === undefined;
  progress.value = fraction ?? 0;
}

function showActions(enabled: Readonly<Record<Action, boolean>>, isBusy: boolean): void {
  // A button that is really disabled would drop the focus.
  for (const action of ACTIONS) byId(action).setAttribute('aria-disabled', String(!enabled[action]));
  byId('panels').setAttribute('aria-busy', String(isBusy));
}
