// Builds the site, serves it on loopback from a sub-folder, and opens it in Chromium.

import { createReadStream, existsSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { runTool } from '../../../test/support/tools.ts';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const SUB_PATH = '/some/folder/';
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/** In a process of its own, since the test runner sets NODE_ENV. */
export function buildSite(folder: string) {
  const vite = join(ROOT, 'node_modules/vite/bin/vite.js');
  runTool(process.execPath, [vite, 'build', ROOT, '--outDir', folder, '--emptyOutDir', '--logLevel', 'warn']);
}

/** `requests` has every path that was asked for. Those that match `refused` get a 404. */
export async function serve(folder: string) {
  const site = { url: '', requests: [] as string[], refused: undefined as RegExp | undefined, close() {} };
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, site.url);
    site.requests.push(pathname);
    const file = join(folder, pathname.slice(SUB_PATH.length) || 'index.html');
    if (!pathname.startsWith(SUB_PATH) || !existsSync(file) || site.refused?.test(pathname)) {
      response.writeHead(404).end();
      return;
    }
    response.writeHead(200, {
      'content-type': TYPES[extname(file)] ?? 'application/octet-stream',
      'content-length': statSync(file).size,
      'cache-control': 'no-store',
    });
    createReadStream(file).pipe(response);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  site.url = `http://127.0.0.1:${server.address().port}${SUB_PATH}`;
  site.close = () => server.close().closeAllConnections();
  return site;
}

export function launchChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error('chromium is not on PATH; install it, or set CHROMIUM to its path');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}
