// The built site in Chromium. The tests share one page, since a new one would load the C compiler again.

import { mkdirSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/tools.ts';
import { Playground } from './playground.ts';
import { VERSION_1_LINK } from './project.ts';
import { buildSite, launchChromium, serve } from './site.ts';

const folder = scratchFolder();
const WIDE = { width: 1280, height: 720 };
const VECTORS = 'Vector registers';
const PATIENTLY = { timeout: 60_000 };

let site: Awaited<ReturnType<typeof serve>>;
let browser: Awaited<ReturnType<typeof launchChromium>>;
let page: Playground['page'];
let app: Playground;

beforeAll(async () => {
  buildSite(folder);
  site = await serve(folder);
  browser = await launchChromium();
  const context = await browser.newContext({
    viewport: WIDE,
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  page = await context.newPage();
  app = new Playground(page, site.url);
  await app.visit();
});

afterEach(() => expect(app.faults.splice(0)).toEqual([]));

afterAll(async () => {
  await browser?.close();
  site?.close();
});

/** With SCREENSHOTS set to a folder, keeps a picture there. */
async function screenshot(name: string, options = {}) {
  const { SCREENSHOTS } = process.env;
  if (!SCREENSHOTS) return;
  mkdirSync(SCREENSHOTS, { recursive: true });
  await page.screenshot({ path: `${SCREENSHOTS}/${name}.png`, ...options });
}

const requested = (pattern: RegExp) => [
  ...new Set(site.requests.flatMap((path) => pattern.exec(path)?.[0] ?? [])),
];
const loadedTargets = () => requested(/arm-mm|rvv-ext|c66x|xuantie|ztachip|lapu128/);
const loadedCompiler = () => requested(/llvm/).length > 0;

describe('examples in assembly', () => {
  test('a target loads only when it is picked, and the compiler not at all', async () => {
    expect(loadedTargets()).toEqual(['arm-mm']);
    await app.pick('lapu128/matmul');
    expect(loadedTargets()).toEqual(['arm-mm', 'lapu128']);
    expect(loadedCompiler()).toBe(false);
  });

  test('lapu128 solves A x = b, and shows its banks', async () => {
    await app.pick('lapu128/solve');
    await app.click('run');
    const complex = async (bank: string) =>
      (await app.lanes(bank)).map((text) => text.replace('i', '').split('\n').map(Number));
    const [a, b, x] = [await complex('bank0'), await complex('bank1'), await complex('bank2')];
    expect([a[1], b[0]]).toEqual([
      [2, 1],
      [1, 2],
    ]);
    for (let row = 0; row < 4; row++) {
      const terms = [0, 1, 2, 3].map((k) => [a[4 * row + k], x[4 * k]]);
      expect(terms.reduce((sum, [p, q]) => sum + p[0] * q[0] - p[1] * q[1], 0)).toBeCloseTo(b[4 * row][0], 7);
      expect(terms.reduce((sum, [p, q]) => sum + p[0] * q[1] + p[1] * q[0], 0)).toBeCloseTo(b[4 * row][1], 7);
    }
    await screenshot('lapu128');
  });

  test('rvv-ext multiplies in fp16, and shows its tiles', async () => {
    await app.pick('rvv-ext/matmul-fp16');
    await app.click('run');
    expect(await app.numbers('product')).toEqual([6.5, -3, -1, 4.5]);
    expect(await app.numbers('tr1', '1')).toEqual([-1, 0.5, -2, 0, 0, 0, 0, 0]);
    await screenshot('rvv-ext');
  });

  test('c66x multiplies complex numbers', async () => {
    await app.pick('c66x/complex-multiply');
    await app.click('run');
    // (1+2i)(3+4i), i * i and |1.5+0.5i|², each with its imaginary part first.
    expect(await app.numbers('z')).toEqual([10, -5, 0, -1, 0, 2.5]);
    expect(await app.status()).toMatch(/^Finished after \d+ cycles$/);
  });

  test('xuantie multiplies int8 matrices', async () => {
    await app.pick('xuantie/gemm');
    await app.click('run');
    expect(await app.numbers('c')).toEqual(
      [1, 2, 3].flatMap((a) => [-20, -10, 0, 10].map((b) => 20 * a * b)),
    );
  });

  test('arm-mm multiplies in ZA, whose size follows svl', async () => {
    await app.pick('arm-mm/gemm-sme2');
    await page.locator('.cm-scroller').evaluate((it) => it.scrollTo(0, 950));
    await page.waitForSelector('.cm-line:has-text("smopa")');
    const source = (await import('../../../packages/arm-mm/examples/gemm-sme2.s?raw')).default.split('\n');
    const smopa = source.findIndex((line) => line.includes('smopa')) + 1;
    await app.clickGutter(smopa);
    await app.click('run');
    await app.click('step');
    // The first product covers four of the eight columns.
    const products = [-20, -10, 0, 10, 20, 30].map((b) => 3 * b);
    expect(await app.numbers('za0.s', '2')).toEqual([...products.map((it) => 4 * it), 0, 0]);
    await screenshot('arm-mm');
    await app.clickGutter(smopa);
    await app.click('run');
    expect(await app.numbers('c', '[12]')).toEqual(products.map((it) => 8 * it));

    await page.selectOption('[name="svl"]', '512');
    await app.click('run');
    expect(await app.lanes('za0.s', '0')).toHaveLength(16);
  });
});

describe('debugging', () => {
  test('steps, and marks the lanes that each step changed', async () => {
    await app.pick('arm-mm/mix');
    expect([await app.status(), await app.currentLine()]).toEqual(['Ready', 'main: adr x0, voice']);
    await app.press(...Array(6).fill('F10'));
    expect(await app.status()).toBe('Paused after 6 instructions');
    expect(await app.currentLine()).toBe('ldr q1, [x1], #16');
    expect(await app.numbers(VECTORS, undefined, '.changed')).toEqual([
      4000, 8000, 4000, -4000, -8000, -4000,
    ]);
  });

  test('stops at a breakpoint each time round, and marks what saturated', async () => {
    await app.clickGutter(15);
    await app.click('run');
    expect([await app.status(), await app.currentLine()]).toEqual([
      'At a breakpoint after 9 instructions',
      'str q4, [x2], #16',
    ]);
    expect(await app.lanes(VECTORS, 'v4', '.flagged')).toEqual([]);

    await app.click('run');
    expect(await app.numbers(VECTORS, 'v4', '.flagged')).toEqual([32767, -32768]);
    expect(await app.text('#problems')).toMatch(
      /mix\.s:14 saturated 2 times.*v4 lane 2, 33000 became 32767/s,
    );
    expect(await app.text('.cm-lintRange-warning')).toContain('sqadd');
    await screenshot('playground', { style: ':focus-visible { outline: none }' });
  });

  test('a mark has a shape and a description, as well as a colour', async () => {
    const styleOf = (selector, pseudo?) =>
      page.$eval(selector, (it, pseudo) => ({ ...getComputedStyle(it, pseudo) }), pseudo);
    expect((await styleOf('td.flagged', '::before')).content).toBe('"▲"');
    expect((await styleOf('td.changed')).backgroundImage).toContain('gradient');
    expect(await page.getAttribute('td.flagged', 'title')).toBe('v4 lane 2: changed from 6300, saturated');
  });

  test('shows a register as another type or a Q format', async () => {
    await page.selectOption('[aria-label="Element type of v2"]', 'q15');
    await page.selectOption('[aria-label="Element type of v4"]', 'x32');
    expect(await app.numbers(VECTORS, 'v2')).toEqual(Array(8).fill(0.75));
    expect(await app.lanes(VECTORS, 'v4', '.flagged')).toEqual(['52087fff', 'adf88000']);
  });

  test('a breakpoint follows its line through an edit, and reset starts again', async () => {
    await app.type('// one more line\n');
    await app.click('run');
    expect([await app.status(), await app.currentLine()]).toEqual([
      'At a breakpoint after 9 instructions',
      'str q4, [x2], #16',
    ]);
    await app.clickGutter(16);
    await app.click('run');
    expect(await app.status()).toBe('Finished after 21 instructions');
    await app.click('reset');
    expect(await app.numbers('mixed')).toEqual(Array(16).fill(0));
  });

  test('underlines a mistake as it is typed, and a trap where it happens', async () => {
    await app.openFiles('arm-mm', {
      'main.s': 'main: b fault\n',
      'other.s': '.global fault\nfault: ldr x1, [x9]\n',
    });
    await app.click('run');
    expect(await app.text('#problems')).toMatch(/^error other\.s:2 memory fault/);
    expect(await app.text('[role="tab"][aria-selected="true"]')).toBe('other.s');

    await app.type('nop\n  addd x0, x0, x1\n');
    await expect.poll(() => app.text('#problems'), PATIENTLY).toMatch(/^error other\.s:2:3 .*addd/);
    expect(await app.text('.cm-lintRange-error')).toBe('addd');
  });

  test('says what is wrong with a setting', async () => {
    await app.openFiles('rvv-ext', { 'main.s': 'nop' }, { vlen: '100' });
    expect(await app.text('#problems')).toMatch(/vlen must be .*100/);
    await page.selectOption('[name="vlen"]', '256');
    await app.click('run');
    expect(await app.status()).toBe('Finished after 1 instruction');
  });

  test('a program that prints for ever leaves the page able to stop it', async () => {
    const print = 'mov x0, #1; adr x1, text; mov x2, #8; mov x8, #64; svc #0';
    await app.openFiles('arm-mm', { 'flood.s': `again: ${print}; b again\ntext: .ascii "1234567\\n"` });
    await page.click('#run');
    await page.waitForFunction(() => document.getElementById('output').textContent.includes('cut off'));
    await app.click('stop');
    expect(await app.status()).toMatch(/^Paused/);
  });

  test.each([true, false])(
    'stops an endless loop and keeps its state (watching numerics: %s)',
    async (watches) => {
      await page.setChecked('#watch', watches);
      await app.openFiles('rvv-ext', { 'spin.s': 'li a1, 42\nspin: j spin' });
      await page.click('#run');
      await page.waitForSelector('#status:text("Running")');
      await app.click('stop');
      expect(await app.status()).toMatch(/^Paused after [\d,]+ instructions$/);
      expect([await app.currentLine(), await app.register('a1')]).toEqual(['spin: j spin', '0x2a']);

      // Picking another program stops it too.
      await page.click('#run');
      await app.pick('rvv-ext/mix');
      expect(await app.status()).toBe('Ready');
      await page.check('#watch');
    },
  );
});

describe('links and edits', () => {
  test('a version 1 link opens whole, and does not run', async () => {
    await app.visit(`#${VERSION_1_LINK}`);
    expect(await app.texts('[role="tab"]')).toEqual(['main.s', 'step.inc']);
    expect([await app.status(), await page.inputValue('[name="vl"]')]).toEqual(['Ready', '256']);
    expect(await app.numbers(VECTORS, 'z0')).toEqual(Array(16).fill(0));
    await app.click('run');
    expect(await app.currentLine()).toBe('mov x0, #7');
    expect(await app.numbers(VECTORS, 'z0')).toEqual(Array.from({ length: 16 }, (_, i) => 1 + 3 * i));
  });

  test('Share copies a link that another browser opens, even one with no storage', async () => {
    await app.type('mov x5, #99\n');
    await page.click('#share');
    await page.waitForSelector('dialog :text("Copied")');
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await page.keyboard.press('Escape');

    const other = new Playground(await browser.newPage(), site.url);
    await other.page.addInitScript(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException('full', 'QuotaExceededError');
      };
    });
    await other.visit(new URL(link).hash);
    await other.click('run');
    expect([await other.register('x5'), await other.currentLine()]).toEqual(['0x63', 'mov x0, #7']);
    await other.type('// kept in memory\n');
    expect(await other.text('#notice')).toContain('not storing your edits');
    await other.pick('arm-mm/gemm');
    await other.pick('arm-mm/link-1');
    expect(await other.text('.cm-line')).toBe('// kept in memory');
    await other.page.close();
  });

  test('edits outlast another example, a reload and a damaged link, until they are discarded', async () => {
    await app.pick('arm-mm/gemm');
    await app.type('// my edit\n');
    await app.pick('arm-mm/gemm-sve');
    expect(await app.text('option[value="arm-mm/gemm"]')).toContain('(edited)');
    await app.pick('arm-mm/gemm');
    await app.visit(`#${VERSION_1_LINK.slice(0, -20)}`);
    expect(await app.text('[role="alert"]')).toContain('This link cannot be opened: it is damaged');
    expect(await app.text('.cm-line')).toBe('// my edit');
    await screenshot('damaged');

    await page.click('#discard');
    await page.click('dialog :text("Cancel")');
    expect(await app.text('.cm-line')).toBe('// my edit');
    await page.click('#discard');
    await app.opening(() => page.click('dialog .primary'));
    expect(await app.text('.cm-line')).toMatch(/^\/\/ void gemm/);
  });

  test('a draft that a version 1 page stored opens whole', async () => {
    const draft = `{"title":"Old","project":{"target":"c66x","config":{},"files":[{"name":"old.asm","text":" MVK 5,A1"}],"views":{}}}`;
    await page.evaluate(
      (text) => localStorage.setItem('lanewise.playground.v1.draft.c66x/gone', text),
      draft,
    );
    await app.pick('c66x/gone');
    await app.click('run');
    expect(await app.register('a1')).toBe('0x5');
  });

  test('files can be added, renamed and deleted', async () => {
    await app.openFiles('arm-mm', { 'uses.s': '.include "n.inc"\nmov x0, #N' });
    for (const [button, name] of [
      ['#add-file', 'm.inc'],
      ['#rename-file', 'n.inc'],
    ]) {
      await page.click(button);
      await page.fill('dialog input', 'uses.s');
      expect(await page.$eval('dialog input', (it) => it.validationMessage)).toContain('already a file');
      await page.fill('dialog input', name);
      await page.keyboard.press('Enter');
      await page.waitForSelector(`[role="tab"]:text("${name}")`);
    }
    await app.type('N = 12');
    await app.click('run');
    expect(await app.register('x0')).toBe('0xc');
    await page.click('#delete-file');
    await page.click('dialog .primary');
    await expect.poll(() => app.texts('[role="tab"]'), PATIENTLY).toEqual(['uses.s']);
  });

  test('markup in names, source, output and errors stays text', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    const print = `mov x0, #1; adr x1, text; mov x2, #${markup.length}; mov x8, #64; svc #0; brk #0`;
    await app.openFiles('arm-mm', { [`${markup}.s`]: `${print}\ntext: .ascii "${markup}"` });
    await app.click('run');
    expect(await app.text('#output')).toBe(markup);
    for (const place of ['#tabs', '#example', '#problems', '.cm-content']) {
      expect(await app.text(place)).toContain(markup);
    }
    expect(await page.locator('img[src="x"]').count()).toBe(0);
  });
});

describe('access', () => {
  const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.id);

  test('the keyboard alone sets a breakpoint, runs, steps, resets and leaves the editor', async () => {
    await app.pick('arm-mm/gemm');
    await page.focus('#target');
    for (let presses = 0; (await focused()) !== 'Source of gemm.s'; presses++) {
      expect(presses).toBeLessThan(20);
      await page.keyboard.press('Tab');
    }
    await app.press(
      'Shift+Tab',
      'Shift+Tab',
      'Shift+Tab',
      'Shift+Tab',
      'ArrowRight',
      'Tab',
      'Tab',
      'Tab',
      'Tab',
    );
    expect(await focused()).toBe('Source of main.s');
    await app.press(...Array(10).fill('ArrowDown'), 'F9', 'Control+Enter');
    expect(await app.currentLine()).toBe('bl gemm');
    await app.press('Alt+Enter');
    expect(await app.currentLine()).toBe('lsl c_pitch, columns, #2');
    expect(await app.text('#next')).toMatch(/^lsl\s+x9, x4, #2$/);
    await app.press('Control+Shift+Enter');
    expect(await app.status()).toBe('Ready');
    await app.press('Tab');
    expect(await focused()).toBe('watch');
  });

  test('a control keeps the focus when the lanes are drawn again', async () => {
    await page.focus('[aria-label="Element type of c"]');
    await app.press('ArrowDown', 'F10');
    expect(await focused()).toBe('Element type of c');
    expect(await page.inputValue(':focus')).toBe('i64');
  });

  test('every control has a name', async () => {
    const tree = await page.locator('body').ariaSnapshot();
    const controls = tree.match(/- (button|checkbox|combobox|textbox|spinbutton|tab|table)\b.*/g);
    expect(controls.length).toBeGreaterThan(20);
    expect(controls.filter((line) => !/^- \w+ "/.test(line))).toEqual([]);
  });

  test.each(['light', 'dark'])('fits 375 pixels, in %s', async (colorScheme) => {
    await page.setViewportSize({ width: 375, height: 667 });
    await page.emulateMedia({ colorScheme });
    await app.pick(colorScheme === 'light' ? 'rvv-ext/dgemm' : 'xuantie/mix');
    await app.click('run');
    await screenshot(`narrow-${colorScheme}`, { fullPage: true });
    await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
    const seen = await page.evaluate(() => ({
      width: document.documentElement.scrollWidth,
      cutOff: [...document.querySelectorAll('.bar :is(button, select, input), .strip > *, .panel header > *')]
        .filter((it) => it.getBoundingClientRect().right > innerWidth)
        .map((it) => it.outerHTML),
      isRunInView: document.getElementById('run').getBoundingClientRect().top >= 0,
      isDark: Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128,
    }));
    expect(seen).toEqual({ width: 375, cutOff: [], isRunInView: true, isDark: colorScheme === 'dark' });
    await page.setViewportSize(WIDE);
    await screenshot(`wide-${colorScheme}`);
    await page.emulateMedia({ colorScheme: 'light' });
  });
});

describe('C', () => {
  test('opening C does not load the compiler, and a failed download says so', async () => {
    await app.pick('xuantie/fir');
    expect([await app.status(), loadedCompiler()]).toEqual(['Ready', false]);
    site.refused = /llvm/;
    await app.click('run');
    site.refused = undefined;
    expect(await app.text('#problems')).toContain('the C compiler did not load');
  });

  test('xuantie filters a square wave, once the compiler has loaded with its progress shown', async () => {
    const shown = await page.evaluateHandle(() => {
      const [bar, values] = [document.getElementById('progress'), []];
      new MutationObserver(() => bar.hidden || values.push(bar.value)).observe(bar, { attributes: true });
      return values;
    });
    await app.click('run');
    expect((await shown.jsonValue()).filter((value) => value > 0 && value < 1).length).toBeGreaterThan(2);

    const half = [-42, -177, -406, -352, 669, 2961, 5846, 7885];
    const outputs = [4, 5, 6, 7, 8, 9, 10, 11, 12, 13].map((i) => {
      const sum = [...half, ...half.toReversed()].reduce(
        (sum, tap, k) => sum + tap * ((i + k) & 16 ? 32767 : -32768),
        0,
      );
      return Math.min(Math.max(Math.round(sum / 32768), -32768), 32767);
    });
    expect(await app.text('#output')).toBe(`${outputs.join(' ')} \n64 of 64 outputs match plain C\n`);
    expect(await app.text('#problems')).toMatch(/fir\.c:21 saturated \d+ times: vmov_s32_sl/);
    await screenshot('c');
  });

  test('ztachip adds vectors, and stops and steps at tensor statements', async () => {
    await app.pick('ztachip/vector-add');
    await app.clickGutter(24);
    await app.click('run');
    expect(await app.currentLine()).toBe('> EXE_LOCKSTEP(sum::add, NUM_PCORE);');
    expect(await app.numbers('sum::x', '0.1')).toEqual([8, 9, 10, 11, 12, 13, 14, 15]);
    expect(await app.lanes('sum::z')).toEqual([]);
    await app.click('run');
    expect(await app.status()).toBe('At a breakpoint after 6 commands');

    await app.click('step');
    // The second batch has x = 1948 to 1999, whose sums pass 2047.
    expect(await app.numbers('sum::z', undefined, '.flagged')).toEqual(Array(52).fill(2047));
    await screenshot('ztachip');
    await app.clickGutter(24);
    await app.click('run');
    expect(await app.text('#output')).toBe('7 + 100 = 107\n1999 + 100 = 2047\n499 + 100 = 599\n');
  });

  test('c66x has its intrinsics and errors in place, and an endless loop can be stopped', async () => {
    await app.openFiles('c66x', {
      'spin.c':
        '#include <stdio.h>\nint main(void) {\n  printf("%x\\n", _sadd2(0x7000f000, STEP));\n  for (;;) {}\n}',
    });
    await app.click('run');
    expect(await app.text('#problems')).toMatch(/^error spin\.c:3:\d+ use of undeclared identifier 'STEP'/);
    expect(await app.text('.cm-lintRange-error')).toBe('STEP');

    await app.type('#define STEP 0x20000001\n');
    await page.click('#run');
    await expect.poll(() => app.text('#output'), { timeout: 120_000 }).toBe('7ffff001\n');
    await app.press('Control+.');
    expect([await app.status(), await app.text('#output')]).toEqual(['Stopped', '7ffff001\n']);

    await app.pick('c66x/mix');
    await app.click('run');
    expect(await app.numbers('mixed')).toEqual([21000, 32767, -21000, -32768]);
  });
});
