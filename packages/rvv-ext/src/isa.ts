import { didYouMean, LanewiseError } from '@lanewise/toolkit/isa';
import type { Extension, Xlen } from './define.ts';

/** An instruction set, with every implication followed. */
export interface Isa {
  readonly xlen: Xlen;
  /** Each comes after those that it needs. */
  readonly extensions: readonly Extension[];
  /** The shortest ISA string, in canonical order. */
  readonly name: string;
}

/** An extension as an ISA string names it. */
export interface Request {
  readonly name: string;
  readonly version?: string;
}

const GENERAL = ['i', 'm', 'a', 'f', 'd'];

/** The canonical order of single letters, which also orders `z` extensions by their second letter. */
const LETTER_ORDER = 'iemafdqlcbkjtpvh';

/** Toolchains once counted these as part of the base, and start-up code still does. */
const ALWAYS_ON = ['zicsr', 'zifencei', 'zicntr', 'sm'];

const LETTER = /([a-z])(\d+(?:p\d+)?)?/y;

/** @internal The extensions that an ISA string may name. */
export class Catalog {
  readonly extensions: readonly Extension[];
  private readonly byName: ReadonlyMap<string, Extension>;

  constructor(extensions: readonly Extension[]) {
    this.extensions = extensions;
    this.byName = new Map(extensions.map((extension) => [extension.name, extension]));
  }

  find(name: string): Extension | undefined {
    return this.byName.get(name);
  }

  /** Throws a `LanewiseError` unless every extension is known, and they suit each other. */
  parse(text: string): Isa {
    const { xlen, requests } = this.split(text);
    const names = requests.map(({ name }) => name);
    for (const name of names) this.refuseConflicts(this.find(name), names);
    return this.close(
      xlen,
      requests.map((request) => this.resolve(request)),
    );
  }

  /** What there is here of the ISA that a toolchain recorded. Its other extensions trap when used. */
  parseKnown(text: string): Isa {
    const { xlen, requests } = this.split(text);
    const known = requests.flatMap(({ name, version }) => {
      if (name === 'v' && version === '0p7') return this.find('xtheadvector') ?? [];
      const extension = this.find(name);
      return extension && suitsVersion(extension, version) ? [extension] : [];
    });
    return this.close(xlen, known);
  }

  resolve({ name, version }: Request): Extension {
    const extension = this.find(name);
    if (!extension) {
      const longNames = [...this.byName.keys()].filter((known) => known.length > 1);
      const hint = name.length > 1 ? didYouMean(name, longNames) : '';
      throw new LanewiseError(`Lanewise has no extension '${name}'${hint}`);
    }
    if (suitsVersion(extension, version)) return extension;
    throw new LanewiseError(
      `Lanewise has version ${extension.ratified} of '${name}', not ${version?.replace('p', '.')}`,
    );
  }

  /** A name with or without a version. A name may itself end in digits. */
  request(text: string): Request {
    const [, name, version] = /^(.*?)(\d+(?:p\d+)?)?$/.exec(text) ?? [];
    return this.byName.has(text) ? { name: text } : { name, version };
  }

  /** The ISA of these extensions and all that they bring. */
  close(xlen: Xlen, requested: readonly Extension[]): Isa {
    const chosen = new Set<Extension>();
    const add = (extension: Extension): void => {
      if (extension.xlen && extension.xlen !== xlen) {
        throw new LanewiseError(`'${extension.name}' exists only on RV${extension.xlen}`);
      }
      for (const { name } of extension.needs ?? []) add(this.resolve({ name }));
      chosen.add(extension);
    };
    const has = (name: string): boolean => [...chosen].some((extension) => extension.name === name);
    for (const name of ['i', ...ALWAYS_ON]) add(this.resolve({ name }));
    for (const extension of requested) add(extension);
    for (const extension of this.extensions) {
      if (extension.impliedBy?.every(has) && (extension.xlen ?? xlen) === xlen) add(extension);
    }

    const extensions = this.inBuildOrder(chosen);
    const names = extensions.map(({ name }) => name);
    for (const extension of extensions) this.refuseConflicts(extension, names);
    return { xlen, extensions, name: shortestName(xlen, extensions) };
  }

  /** The order does not depend on how the ISA was spelled, so neither does the layout of state. */
  private inBuildOrder(chosen: ReadonlySet<Extension>): Extension[] {
    const ordered = new Set<Extension>();
    const visit = (extension: Extension): void => {
      for (const { name } of extension.needs ?? []) visit(this.resolve({ name }));
      ordered.add(extension);
    };
    for (const extension of this.extensions) if (chosen.has(extension)) visit(extension);
    return [...ordered];
  }

  private refuseConflicts(extension: Extension | undefined, names: readonly string[]): void {
    const rival = extension?.conflicts?.find((name) => names.includes(name));
    if (rival) {
      throw new LanewiseError(
        `'${extension?.name}' and '${rival}' cannot be combined: their encodings collide`,
      );
    }
  }

  private split(text: string): { xlen: Xlen; requests: Request[] } {
    const match = /^rv(32|64)([ieg][a-z\d_]*)$/.exec(text.trim().toLowerCase());
    if (!match) {
      throw new LanewiseError(
        `'${text}' is not an ISA string: one starts with rv32 or rv64, then i, e or g, as in rv64gc_zba`,
      );
    }
    const requests = match[2].split('_').flatMap((part) => this.splitPart(part, text));
    return { xlen: Number(match[1]) as Xlen, requests };
  }

  /** Single letters, and then at most one longer name, which runs to the next underscore. */
  private splitPart(part: string, text: string): Request[] {
    const requests: Request[] = [];
    for (let at = 0; at < part.length; at = LETTER.lastIndex) {
      if ('zsx'.includes(part[at])) return [...requests, this.request(part.slice(at))];
      LETTER.lastIndex = at;
      const [, name, version] = LETTER.exec(part) ?? [];
      if (!name) throw new LanewiseError(`in '${text}', the version '${part}' follows no extension`);
      requests.push(...(name === 'g' ? GENERAL.map((letter) => ({ name: letter })) : [{ name, version }]));
    }
    return requests;
  }
}

/** Whether it is the extension `other`, or needs it. */
export function buildsOn({ name, needs = [] }: Extension, other: string): boolean {
  return name === other || needs.some((needed) => buildsOn(needed, other));
}

/** Minor versions of a ratified extension have not changed what its instructions do. */
function suitsVersion({ ratified }: Extension, version: string | undefined): boolean {
  return !ratified || !version || Number.parseInt(version, 10) === Number.parseInt(ratified, 10);
}

function shortestName(xlen: Xlen, extensions: readonly Extension[]): string {
  const all = new Set(extensions.map(({ name }) => name));
  const needed = new Set(extensions.flatMap(({ needs = [] }) => needs.map(({ name }) => name)));
  const implied = extensions.filter(({ impliedBy }) => impliedBy?.every((name) => all.has(name)));
  const unsaid = new Set([...needed, ...ALWAYS_ON, ...implied.map(({ name }) => name)]);
  if (all.has('e')) all.delete('i');
  const names = [...all].sort(compareNames);
  const letters = names.filter((name) => name.length === 1).join('');
  const longer = names.filter((name) => name.length > 1 && !unsaid.has(name));
  return [`rv${xlen}${letters.replace(GENERAL.join(''), 'g')}`, ...longer].join('_');
}

function compareNames(a: string, b: string): number {
  const rank = (name: string): number => {
    if (name.length === 1) return LETTER_ORDER.indexOf(name);
    const kind = 1 + 'zsx'.indexOf(name[0]);
    return 100 * kind + (name[0] === 'z' ? LETTER_ORDER.indexOf(name[1]) : 0);
  };
  return rank(a) - rank(b) || (a < b ? -1 : 1);
}
