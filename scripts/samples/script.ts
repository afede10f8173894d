import ts from 'typescript';

/** Typed arrays are compared as plain ones, and a `console.log` by what it prints. */
const PRELUDE = `
  import { deepStrictEqual as __equal } from 'node:assert';
  import { format as __format } from 'node:util';
  const __plain = (value) => (ArrayBuffer.isView(value) ? [...value] : value);`;

const STARTS_LIKE_A_VALUE = /^(-?\d|['"[{]|(true|false|undefined|null|NaN)\b)/;

/** A module that runs a sample, and throws unless each `expression; // value` is true. */
export function checkedScript(code: string): string {
  const source = ts.createSourceFile('sample.ts', code, ts.ScriptTarget.Latest, true);
  const statements = source.statements.map((statement) => {
    const comment = /^ *\/\/ (.*)/.exec(code.slice(statement.end))?.[1];
    const check = comment && ts.isExpressionStatement(statement) && checkOf(statement.expression, comment);
    return check || statement.getText();
  });
  const { outputText, diagnostics = [] } = ts.transpileModule([PRELUDE, ...statements].join('\n'), {
    reportDiagnostics: true,
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ES2022,
      verbatimModuleSyntax: true,
    },
  });
  if (diagnostics.length > 0)
    throw new Error(ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n'));
  return outputText;
}

function checkOf(expression: ts.Expression, comment: string): string | undefined {
  if (ts.isCallExpression(expression) && expression.expression.getText() === 'console.log') {
    const printed = expression.arguments.map((argument) => argument.getText()).join(', ');
    return `__equal(__format(${printed}), ${JSON.stringify(comment)});`;
  }
  if (!STARTS_LIKE_A_VALUE.test(comment)) return undefined;
  // A remark may follow the value, after a colon.
  const value = comment.replace(/: [^'"\]}]*$/, '');
  return `__equal(__plain(${expression.getText()}), ${value});`;
}

/** For a sample that leaves out its imports: those of `names` that it uses and does not declare. */
export function importFor(code: string, specifier: string, names: readonly string[]): string {
  const uses = (name: string): boolean =>
    new RegExp(`\\b${name}\\b`).test(code) && !new RegExp(`\\b(const|let|function) ${name}\\b`).test(code);
  return `import { ${names.filter(uses).join(', ')} } from '${specifier}';`;
}
