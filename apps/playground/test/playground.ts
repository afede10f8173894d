// The page, as a user works it.

import { encodeLink } from '../src/link.ts';
import { projectOf } from './project.ts';

export class Playground {
  /** Uncaught errors, blocked requests, and requests to anywhere but the site. */
  readonly faults: string[] = [];
  readonly page;
  readonly url;

  constructor(page, url) {
    this.page = page;
    this.url = url;
    page.setDefaultTimeout(120_000);
    page.on('pageerror', (error) => this.faults.push(error.message));
    page.on('console', (message) => {
      if (message.text().includes('Content Security Policy')) this.faults.push(message.text());
    });
    page.context().on('request', (request) => {
      if (!request.url().startsWith(url)) this.faults.push(request.url());
    });
  }

  async visit(fragment = '') {
    await this.page.goto('about:blank');
    await this.page.goto(this.url + fragment);
    await this.settle();
  }

  async settle() {
    await this.page.waitForSelector('#panels[aria-busy="false"]');
  }

  /** For an action that opens a program, which replaces the tabs. */
  async opening(action) {
    await this.page.$eval('[role="tab"]', (tab) => tab.setAttribute('data-old', ''));
    await action();
    await this.page.waitForSelector('[data-old]', { state: 'detached' });
    await this.settle();
  }

  async pick(id: string) {
    const [target] = id.split('/');
    for (const [selector, value] of [
      ['#target', target],
      ['#example', id],
    ]) {
      if ((await this.page.inputValue(selector)) === value) continue;
      await this.opening(() => this.page.selectOption(selector, value));
    }
  }

  async follow(fragment: string) {
    await this.page.evaluate((hash) => location.assign(`#${hash}`), fragment);
  }

  async openFiles(target: string, files: Record<string, string>, config = {}) {
    const link = await encodeLink(projectOf(target, files, config));
    await this.opening(() => this.follow(link));
  }

  async click(id: string) {
    await this.page.click(`#${id}`);
    await this.settle();
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
    await this.settle();
  }

  /** Adds text at the top of the file in view. */
  async type(text: string) {
    await this.page.focus('.cm-content');
    await this.page.keyboard.press('Control+Home');
    await this.page.keyboard.insertText(text);
  }

  async clickGutter(line: number) {
    await this.page.click(`.cm-lineNumbers .cm-gutterElement:text-is("${line}")`);
  }

  text(selector: string) {
    return this.page.textContent(selector);
  }

  texts(selector: string) {
    return this.page.locator(selector).allTextContents();
  }

  status() {
    return this.text('#status');
  }

  async currentLine() {
    return (await this.text('.current-line')).trim().replace(/\s+/g, ' ');
  }

  /** The lanes of a grid, or of one row of it, that match `filter`. */
  lanes(grid: string, row?: string, filter = '') {
    return this.texts(`table[aria-label="${grid}"] tbody ${row ? `[data-row="${row}"]` : ''} td${filter}`);
  }

  async numbers(grid: string, row?: string, filter = '') {
    return (await this.lanes(grid, row, filter)).map(Number);
  }

  register(name: string) {
    return this.text(`.scalars [data-row="${name}"] dd`);
  }
}
