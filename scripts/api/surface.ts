import ts from 'typescript';
import type { EntryPoint } from '../support/workspace.ts';
import { declarationsOf, packageOf } from './declarations.ts';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** The exports of entry points, and the declarations that they lead to. */
export class Surface {
  private readonly program: ts.Program;
  private readonly checker: ts.TypeChecker;
  private readonly promised = new Set<ts.Declaration>();

  constructor(entries: readonly EntryPoint[]) {
    this.program = declarationsOf(entries);
    this.checker = this.program.getTypeChecker();
  }

  /** In alphabetical order. One that has no value at run time starts with `type`. */
  namesIn(entry: string): string[] {
    const values = this.checker.getTypeOfSymbol(this.moduleOf(entry));
    return this.exportsOf(entry)
      .map(({ name }) => name)
      .sort()
      .map((name) => (this.checker.getPropertyOfType(values, name) ? name : `type ${name}`));
  }

  promise(entry: string): void {
    for (const symbol of this.exportsOf(entry)) this.reach(symbol);
  }

  /** The text of each promised declaration that a package holds, by name. */
  promisedIn(packageName: string): string[] {
    const nameOf = (declaration: ts.Declaration): string =>
      ts.getNameOfDeclaration(declaration)?.getText() ?? '';
    return [...this.promised]
      .filter((declaration) => packageOf(declaration.getSourceFile()) === packageName)
      .sort((a, b) => Number(nameOf(a) > nameOf(b)) - Number(nameOf(a) < nameOf(b)))
      .map(textOf);
  }

  private moduleOf(entry: string): ts.Symbol {
    const source = this.program.getSourceFile(entry);
    const module = source && this.checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${entry} is not a module`);
    return module;
  }

  /** A name that is exported again from an `@internal` declaration leads nowhere. */
  private exportsOf(entry: string): ts.Symbol[] {
    return this.checker.getExportsOfModule(this.moduleOf(entry)).filter((it) => this.resolve(it).length > 0);
  }

  private resolve(symbol: ts.Symbol): ts.Declaration[] {
    const isAlias = symbol.flags & ts.SymbolFlags.Alias;
    return (isAlias ? this.checker.getAliasedSymbol(symbol) : symbol).declarations ?? [];
  }

  private reach(symbol: ts.Symbol): void {
    for (const declaration of this.resolve(symbol)) {
      if (this.promised.has(declaration) || !isTopLevel(declaration)) continue;
      if (!packageOf(declaration.getSourceFile())) continue;
      this.promised.add(declaration);
      this.reachFrom(declaration);
    }
  }

  private reachFrom(node: ts.Node): void {
    const symbol = ts.isIdentifier(node) && this.checker.getSymbolAtLocation(node);
    if (symbol) this.reach(symbol);
    node.forEachChild((child) => this.reachFrom(child));
  }
}

function isTopLevel(declaration: ts.Declaration): boolean {
  if (ts.isSourceFile(declaration)) return false;
  return ts.isVariableDeclaration(declaration) || ts.isSourceFile(declaration.parent);
}

function textOf(declaration: ts.Declaration): string {
  const text = printer
    .printNode(ts.EmitHint.Unspecified, declaration, declaration.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/^ *(private (?!constructor)|#private).*\n/gm, '')
    .replace(/import\("[^"]+"\)\./g, '')
    .replace(/^ +/gm, (indent) => indent.slice(indent.length / 2));
  return ts.isVariableDeclaration(declaration) ? `const ${text};` : text;
}
