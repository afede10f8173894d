import { alignUp, LanewiseError, resolveOptions, type Slot } from '@lanewise/toolkit/isa';
import type { ValueType } from '@lanewise/toolkit/wasm';
import { type CsrParts, joinCsrs } from './csr.ts';
import type { Definition, Extension, Xlen } from './define.ts';
import type { Catalog, Isa } from './isa.ts';
import { MOST_MODE_BITS, ModeField, OWN_MODE_BITS, STATE } from './state.ts';

/** What an extension may ask while it lays itself out. */
export interface Planner {
  readonly xlen: Xlen;
  has(name: string): boolean;
  /** The layout of an extension that it needs. */
  layoutOf<Layout>(extension: Extension<object, Layout>): Layout;
  /** Sets aside zeroed linear memory, aligned to 16 bytes, and gives its offset. */
  reserve(bytes: number): number;
  /** Sets aside a register that translated code may keep in a local. */
  slot<Type extends ValueType>(type: Type): Slot<Type>;
  modeField(bits: number): ModeField;
}

/** The values of extensions' options, by name. */
export type Settings = Readonly<Record<string, unknown>>;

const STATE_ALIGNMENT = 16;

/** One ISA with its options: all that harts of that configuration have in common. */
export class Plan {
  /** @internal */
  readonly catalog: Catalog;
  readonly isa: Isa;
  /** @internal */
  readonly settings: Settings;
  readonly xlen: Xlen;
  readonly features: ReadonlySet<string>;
  /** @internal */
  readonly stateBytes: number;

  private readonly layouts = new Map<string, unknown>();
  private readonly definitions = new Map<string, readonly Definition[]>();
  private knownCsrs?: ReadonlyMap<number, CsrParts>;

  /** @internal */
  constructor(catalog: Catalog, isa: Isa, settings: Settings) {
    this.catalog = catalog;
    this.isa = isa;
    this.settings = settings;
    this.xlen = isa.xlen;
    this.features = new Set(isa.extensions.map(({ name }) => name));
    this.stateBytes = this.layOut();
  }

  has(name: string): boolean {
    return this.features.has(name);
  }

  layoutOf<Layout>({ name }: Extension<object, Layout>): Layout {
    if (!this.layouts.has(name)) throw missingExtension(name);
    return this.layouts.get(name) as Layout;
  }

  /** @internal An extension's instructions, as it defined them. */
  definitionsOf(extension: Extension): readonly Definition[] {
    let definitions = this.definitions.get(extension.name);
    if (!definitions) {
      definitions = extension.instructions?.(this.layoutOf(extension), this) ?? [];
      this.definitions.set(extension.name, definitions);
    }
    return definitions;
  }

  get csrs(): ReadonlyMap<number, CsrParts> {
    this.knownCsrs ??= joinCsrs(
      this.isa.extensions.map((it) => [it.name, it.csrs?.(this.layoutOf(it), this) ?? []]),
    );
    return this.knownCsrs;
  }

  /**
   * The first answer that `ask` gives about a hart that also has some extension which this one lacks.
   * @internal
   */
  searchOthers<Answer>(ask: (plan: Plan, added: Extension) => Answer | undefined): Answer | undefined {
    for (const extension of this.catalog.extensions) {
      const plan = this.has(extension.name) ? undefined : this.alone(extension);
      const answer = plan && ask(plan, extension);
      if (answer !== undefined) return answer;
    }
    return undefined;
  }

  /** The smallest hart with an extension, which cannot collide with this one's own. */
  private alone(extension: Extension): Plan | undefined {
    if ((extension.xlen ?? this.xlen) !== this.xlen) return undefined;
    return new Plan(this.catalog, this.catalog.close(this.xlen, [extension]), {});
  }

  private layOut(): number {
    let bytes: number = STATE.end;
    let modeBits = OWN_MODE_BITS;
    const reserve = (size: number): number => {
      const offset = alignUp(bytes, STATE_ALIGNMENT);
      bytes = offset + size;
      return offset;
    };
    for (const extension of this.isa.extensions) {
      const planner: Planner = {
        xlen: this.xlen,
        has: (name) => this.has(name),
        layoutOf: (other) => this.layoutOf(other),
        reserve,
        slot: (type) => ({ type, offset: reserve(STATE_ALIGNMENT) }),
        modeField(bits) {
          modeBits += bits;
          if (modeBits <= MOST_MODE_BITS) return new ModeField(modeBits - bits, bits);
          throw new LanewiseError(
            `with '${extension.name}', the extensions need ${modeBits} mode bits, but there are ${MOST_MODE_BITS}`,
          );
        },
      };
      this.layouts.set(extension.name, extension.layout?.(planner, this.optionsOf(extension)));
    }
    return alignUp(bytes, STATE_ALIGNMENT);
  }

  private optionsOf({ options = {} }: Extension): object {
    const given = Object.keys(options).map((name) => [name, this.settings[name]]);
    return resolveOptions(options, Object.fromEntries(given));
  }
}

export function missingExtension(name: string): LanewiseError {
  return new LanewiseError(`an extension uses the state of '${name}', but does not list it in its needs`);
}
