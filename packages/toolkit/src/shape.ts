// Checks plain data that has been stored, and so may have been damaged, before any of it is used.

/** Says what is wrong with `value`, which is called `path`, or gives undefined if nothing is. */
export type Shape = (value: unknown, path: string) => string | undefined;

function satisfying(wanted: string, holds: (value: unknown) => boolean): Shape {
  return (value, path) => (holds(value) ? undefined : `${path} must be ${wanted}`);
}

function ofType(type: 'boolean' | 'string' | 'bigint'): Shape {
  return satisfying(`a ${type}`, (value) => typeof value === type);
}

function integer(least = 0, most = Number.MAX_SAFE_INTEGER): Shape {
  return satisfying(
    `an integer from ${least} to ${most}`,
    (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
  );
}

function oneOf(choices: readonly string[]): Shape {
  return satisfying(`one of ${choices.join(', ')}`, (value) => choices.includes(value as string));
}

function bytes(length?: number): Shape {
  return satisfying(
    length === undefined ? 'a Uint8Array' : `a Uint8Array of ${length} bytes`,
    (value) => value instanceof Uint8Array && value.length === (length ?? value.length),
  );
}

function optional(present: Shape): Shape {
  return (value, path) => (value === undefined ? undefined : present(value, path));
}

function firstProblem<Item>(
  items: Iterable<Item>,
  check: (item: Item) => string | undefined,
): string | undefined {
  for (const item of items) {
    const problem = check(item);
    if (problem) return problem;
  }
  return undefined;
}

function arrayOf(item: Shape, length?: number): Shape {
  return (value, path) => {
    if (!Array.isArray(value)) return `${path} must be an array`;
    if (length !== undefined && value.length !== length) return `${path} must have ${length} items`;
    return firstProblem(value.keys(), (index) => item(value[index], `${path}[${index}]`));
  };
}

function mapOf(key: Shape, item: Shape): Shape {
  return (value, path) => {
    if (!(value instanceof Map)) return `${path} must be a Map`;
    return firstProblem(
      value,
      ([name, it]) => key(name, `each key of ${path}`) ?? item(it, `${path}[${name}]`),
    );
  };
}

/** Once the fields have their shapes, `agree` may say what is wrong between them. */
function record<Value>(
  fields: { readonly [Name in keyof Value]-?: Shape },
  agree?: (value: Value) => string | undefined,
): Shape {
  return (value, path) => {
    if (typeof value !== 'object' || value === null) return `${path} must be an object`;
    const problem = firstProblem(Object.entries<Shape>(fields), ([name, field]) =>
      field((value as Record<string, unknown>)[name], `${path}.${name}`),
    );
    if (problem) return problem;
    const conflict = agree?.(value as Value);
    return conflict && `in ${path}, ${conflict}`;
  };
}

export const shape = { arrayOf, bytes, integer, mapOf, ofType, oneOf, optional, record, satisfying };
