import { LIMITS } from '../assembler/limits.ts';
import { LanewiseError } from '../errors.ts';
import { byteSize } from '../format.ts';
import { FatalTextError, quote, withCommas } from './diagnostics.ts';
import type { Excerpt } from './excerpt.ts';
import { SourceText } from './source-text.ts';

export interface IncludedFile {
  /** Shown in messages, and the same whenever the file is the same. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** Finds the file that `fromFile` calls `name`, or gives undefined if there is none. */
export type ReadInclude = (name: string, fromFile: string) => IncludedFile | undefined;

/** A use of an include directive. The name is at `offset` in `line`. */
export interface IncludeRequest {
  readonly name: string;
  readonly fromFile: string;
  readonly line: Excerpt;
  readonly offset: number;
}

/** Reads and decodes each included file once, within the limits. */
export class Includes {
  private readonly read?: ReadInclude;
  private readonly encoding?: string;
  private readonly files = new Map<string, IncludedFile | undefined>();
  private readonly texts = new Map<string, SourceText>();
  private uses = 0;
  private repeatedBytes = 0;

  constructor(read?: ReadInclude, encoding?: string) {
    this.read = read;
    this.encoding = encoding;
  }

  find(request: IncludeRequest): IncludedFile | undefined {
    const { name, fromFile } = request;
    if (++this.uses > LIMITS.includes) {
      throw refusal(request, `files are included more than ${withCommas(LIMITS.includes)} times`);
    }
    const key = `${fromFile}\0${name}`;
    if (!this.files.has(key))
      this.files.set(
        key,
        placingErrors(request, () => this.read?.(name, fromFile)),
      );
    return this.files.get(key);
  }

  file(request: IncludeRequest): IncludedFile {
    const file = this.find(request);
    if (file) return file;
    const hint = this.read ? '' : '; pass the readInclude option to supply files';
    throw refusal(request, `cannot find the file ${quote(request.name)}${hint}`);
  }

  /** The text of a file that is about to be read, inside `depth` others. */
  text(file: IncludedFile, request: IncludeRequest, depth: number): SourceText {
    if (depth > LIMITS.includeDepth) {
      throw refusal(
        request,
        `includes nest more than ${LIMITS.includeDepth} deep; does a file include itself?`,
      );
    }
    const known = this.texts.get(file.name);
    if (known) {
      this.repeatedBytes += known.text.length;
      if (this.repeatedBytes <= LIMITS.repeatedIncludeBytes) return known;
      throw refusal(
        request,
        `repeated includes add more than ${byteSize(LIMITS.repeatedIncludeBytes)} of text`,
      );
    }
    const source = { name: file.name, text: file.bytes };
    const text = placingErrors(request, () => SourceText.from(source, this.encoding));
    this.texts.set(file.name, text);
    return text;
  }
}

function refusal({ line, offset }: IncludeRequest, message: string): FatalTextError {
  return new FatalTextError(message, line, offset);
}

function placingErrors<T>(request: IncludeRequest, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof LanewiseError ? refusal(request, error.message) : error;
  }
}
