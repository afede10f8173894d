import { LanewiseError } from './errors.ts';
import { didYouMean } from './suggest.ts';

/** One key of a target's configuration. It is also a command-line flag, so text must be accepted. */
export interface Option<Value> {
  readonly description: string;
  /** What to call the value in help text, such as `bits`. A switch has none. */
  readonly placeholder?: string;
  readonly default: Value;
  /** Throws a `LanewiseError` that says what `name` may be. */
  parse(value: unknown, name: string): Value;
}

export type Options<Config> = { readonly [Key in keyof Config]-?: Option<Config[Key]> };

type Description<Value> = Omit<Option<Value>, 'parse'>;

/** Fills in defaults and checks every value. */
export function resolveOptions<Config>(options: Options<Config>, given: object): Config {
  const names = Object.keys(options);
  const values: Record<string, unknown> = { ...given };
  for (const name of Object.keys(values)) {
    if (!names.includes(name)) throw new LanewiseError(`unknown option '${name}'${didYouMean(name, names)}`);
  }
  const resolved = Object.entries<Option<unknown>>(options).map(([name, option]) => {
    return [name, values[name] === undefined ? option.default : option.parse(values[name], name)];
  });
  return Object.fromEntries(resolved);
}

export function choiceOption<const Value extends string | number>(
  choices: readonly Value[],
  description: Description<NoInfer<Value>>,
): Option<Value> {
  return {
    ...description,
    parse(value, name) {
      const choice = choices.find((it) => String(it) === String(value).toLowerCase());
      if (choice !== undefined) return choice;
      throw new LanewiseError(`${name} must be one of ${choices.join(', ')}, not '${value}'`);
    },
  };
}

export function integerOption(min: number, max: number, description: Description<number>): Option<number> {
  return {
    ...description,
    parse(value, name) {
      const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
      const isWhole = typeof number === 'number' && Math.floor(number) === number;
      if (isWhole && number >= min && number <= max) return number;
      const range = max === Number.POSITIVE_INFINITY ? `of at least ${min}` : `in ${min}..${max}`;
      throw new LanewiseError(`${name} must be a whole number ${range}, not '${value}'`);
    },
  };
}

/** Off unless given. */
export function switchOption(description: string): Option<boolean> {
  return {
    description,
    default: false,
    parse(value, name) {
      if (String(value) === 'true' || String(value) === 'false') return String(value) === 'true';
      throw new LanewiseError(`${name} must be true or false, not '${value}'`);
    },
  };
}

/** Any of `choices`, as an array or as text with commas. */
export function listOption<Value extends string>(
  choices: readonly Value[],
  description: Description<readonly NoInfer<Value>[]>,
): Option<readonly Value[]> {
  return {
    ...description,
    parse(value, name) {
      const items = (Array.isArray(value) ? value : String(value).split(',')).map((it) => String(it).trim());
      return items.filter(Boolean).map((item) => {
        const choice = choices.find((it) => it === item.toLowerCase());
        if (choice) return choice;
        const hint = didYouMean(item, choices) || `; the choices are ${choices.join(', ')}`;
        throw new LanewiseError(`${name} cannot take '${item}'${hint}`);
      });
    },
  };
}
