import { expect, test } from 'vitest';
import { catalogue } from './catalogue.ts';
import { arrayTypeOf } from './typed.ts';

const HEADING = `// Written from the catalogue by functions.test.ts. Run that test with --update after changing an intrinsic.
// biome-ignore-all format: one line for each function

import { bind } from './typed.ts';
`;

function typeScriptType(type) {
  if (!type) return 'void';
  if (type.count > 1) return arrayTypeOf(type).name;
  return type.bits > 32 ? 'bigint' : 'number';
}

function declarationOf({ name, summary, parameters, result }) {
  const declared = parameters.map(
    (it) => `${it.name}: ${it.isPointer ? 'ArrayBufferView' : typeScriptType(it.type)}`,
  );
  const ranges = parameters.flatMap(({ name, range }) =>
    range ? `; ${name} is ${range.min}..${range.max}` : [],
  );
  const type = `(${declared.join(', ')}) => ${typeScriptType(result)}`;
  return `/** ${summary}${ranges.join('')}. */ export const ${name}: ${type} = bind('${name}');\n`;
}

test('functions.ts declares every intrinsic with its types', async () => {
  const declarations = [...catalogue().values()].map(declarationOf);
  await expect(`${HEADING}\n${declarations.join('')}`).toMatchFileSnapshot('./functions.ts');
});
