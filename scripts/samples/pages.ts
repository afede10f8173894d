import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/workspace.ts';

const DIRECTIVES = ['given', 'replace', 'excerpt of', 'output of', 'check', 'skip'] as const;

type Directive = (typeof DIRECTIVES)[number];

/** A fenced block, with what the `<!-- sample ... -->` comments just above it say. */
export interface Sample {
  readonly line: number;
  readonly language: string;
  readonly text: string;
  readonly directives: readonly { readonly name: Directive; readonly value: string }[];
}

export interface Page {
  /** From the root. */
  readonly path: string;
  /** The package whose examples and command the samples use. */
  readonly home: string;
  readonly samples: readonly Sample[];
}

const COMMENT = String.raw`<!-- sample (?:(?!-->)[\s\S])*-->`;
const BLOCK = new RegExp(
  String.raw`^(?<comments>(?: *${COMMENT}\s*\n)*)(?<indent> *)(?<fence>\`{3,}|~{3,}) *(?<language>\S*).*\n` +
    String.raw`(?<body>(?:.*\n)*?)\k<indent>\k<fence>$`,
  'gm',
);

/** Every Markdown file that git has or would add. */
export function markdownFiles(): string[] {
  const flags = ['--cached', '--others', '--exclude-standard', '-z'];
  const listing = execFileSync('git', ['ls-files', ...flags, '*.md'], { cwd: ROOT, encoding: 'utf8' });
  return listing.split('\0').filter((path) => path && existsSync(join(ROOT, path)));
}

export function readPage(path: string): Page {
  const home = /^packages\/([^/]+)/.exec(path)?.[1] ?? 'arm-mm';
  try {
    return { path, home, samples: samplesIn(readFileSync(join(ROOT, path), 'utf8')) };
  } catch (error) {
    throw new Error(`${path}: ${(error as Error).message}`);
  }
}

export function samplesIn(markdown: string): Sample[] {
  const stray = /^[ >]*(```|~~~|<!-- sample).*/m.exec(markdown.replace(BLOCK, ''));
  if (stray) throw new Error(`this is not part of a whole sample: ${stray[0]}`);
  return [...markdown.matchAll(BLOCK)].map(({ index, groups = {} }) => ({
    line: (markdown.slice(0, index) + groups.comments).split('\n').length,
    language: groups.language,
    text: groups.body.replace(new RegExp(`^${groups.indent}`, 'gm'), ''),
    directives: (groups.comments.match(new RegExp(COMMENT, 'g')) ?? []).map(parseDirective),
  }));
}

function parseDirective(comment: string): Sample['directives'][number] {
  const [, key, value] = /^<!-- sample ([a-z ]+):\s+(\S[\s\S]*?)\s*-->$/.exec(comment) ?? [];
  const name = DIRECTIVES.find((known) => known === key);
  if (!name) throw new Error(`${comment} should start with one of: ${DIRECTIVES.join(', ')}`);
  return { name, value };
}
