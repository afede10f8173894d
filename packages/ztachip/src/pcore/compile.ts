import { preprocess, type ReadInclude } from '@lanewise/toolkit/internal';
import { type Diagnostic, LanewiseError, printable, type Source, SourceError } from '@lanewise/toolkit/isa';
import { distinct, type Findings, noFindings } from '../findings.ts';
import { CODE_INSTRUCTIONS, MOST_PCORES } from '../hardware.ts';
import { ztaHeader } from '../host/zta-header.ts';
import { Emitter } from './emitter.ts';
import {
  constant,
  type Instruction,
  isLocal,
  isWide,
  type Listing,
  localsRead,
  type Register,
} from './instructions.ts';
import { type ClassLayout, layOutClass, layOutParameters, registerRole } from './layout.ts';
import { StatementLowering } from './lower-statement.ts';
import { parseProgram } from './parse.ts';
import { type Operator, PcoreProgram } from './program.ts';
import { assignSlots, checkMemory, checkResources } from './resources.ts';
import { forwardCopies, fuseProducts, withoutIdleLabels } from './rewrite.ts';
import type { FunctionDefinition, SyntaxTree } from './syntax.ts';
import { diagnose, errorAt, Tokens } from './tokens.ts';

export interface PcoreOptions {
  /** The name to give in messages. */
  readonly file?: string;
  /** The value of `NUM_PCORE` in `zta.h`. The default is 8. */
  readonly pcores?: 4 | 8;
  readonly defines?: Readonly<Record<string, string | number>>;
  /** Finds included files. `zta.h` is built in. */
  readonly readInclude?: ReadInclude;
  /** The encoding of files that have no byte-order mark. By default it is detected. */
  readonly encoding?: string;
}

/**
 * Compiles the text of a `.p` file. Throws `SourceError`.
 *
 * @example
 * const program = compilePcore('vint16 k::x; _kernel_ void k::twice() { x = x + x; }');
 */
export function compilePcore(source: Source, options: PcoreOptions = {}): PcoreProgram {
  return compileWithFindings(source, options, noFindings());
}

/** The byte-order mark keeps the `encoding` option, which is for the user's files, from applying. */
export function markedUtf8(text: string): Uint8Array {
  return new TextEncoder().encode(`\ufeff${text}`);
}

export function compileWithFindings(source: Source, options: PcoreOptions, findings: Findings): PcoreProgram {
  const { file = '<pcore>', pcores = MOST_PCORES, defines, encoding } = options;
  const readInclude: ReadInclude = (name, from) =>
    /(^|[/\\])zta\.h$/.test(name)
      ? { name: 'zta.h', bytes: markedUtf8(ztaHeader(pcores)) }
      : options.readInclude?.(name, from);
  const own = noFindings();
  const onWarning = (warning: Diagnostic): void => void own.warnings.push(warning);
  try {
    const lines = preprocess(
      { name: file, text: source },
      { defines, encoding, readInclude, onWarning, keepsPragmas: true },
    );
    if (lines.length === 0)
      throw new LanewiseError(`${printable(file)}: there is no pcore program in this file`);
    const tree = parseProgram(new Tokens(lines), own);
    // Addresses depend on the number of literals, which is known only from the code.
    const literals = literalsOf(compileTree(tree, 0, own).operators);
    const { classes, operators } = compileTree(tree, literals.length, own);
    return new PcoreProgram(file, classes, operators, literals, distinct(own.warnings));
  } finally {
    findings.unportable.push(...distinct(own.unportable));
    findings.warnings.push(...distinct(own.warnings));
  }
}

interface Compiled {
  readonly classes: Map<string, ClassLayout>;
  readonly operators: Map<string, Operator>;
}

function compileTree(tree: SyntaxTree, literalCount: number, findings: Findings): Compiled {
  const classes = new Map<string, ClassLayout>();
  for (const { at, className } of [...tree.members, ...tree.operators]) {
    if (!className || classes.has(className)) continue;
    const members = tree.members.filter((it) => (it.className ?? className) === className);
    const layout = layOutClass(members, literalCount);
    checkMemory(members.at(-1)?.at ?? at, layout.usage);
    classes.set(className, layout);
  }
  for (const { at } of tree.members.filter(({ initial }) => initial)) {
    findings.warnings.push(diagnose(at, 'the initial value of a class member is ignored'));
  }

  const operators = new Map<string, Operator>();
  const mistakes: Diagnostic[] = [];
  let codeSize = 0;
  for (const definition of tree.operators) {
    try {
      const layout = classes.get(definition.className) as ClassLayout;
      const operator = compileOperator(
        definition,
        layout,
        new Emitter(layout.members, tree.plainFunctions, findings),
      );
      if (operators.has(operator.name)) throw errorAt(definition.at, `'${operator.name}' is defined twice`);
      operators.set(operator.name, operator);
      codeSize += leastSize(operator.code);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      mistakes.push(...error.diagnostics);
    }
    if (codeSize <= CODE_INSTRUCTIONS) continue;
    const size = `this makes at least ${codeSize} instructions, and the pcores hold ${CODE_INSTRUCTIONS}`;
    mistakes.push(diagnose(definition.at, `out of code memory: ${size}`));
    break;
  }
  if (mistakes.length > 0) throw new SourceError(mistakes);
  return { classes, operators };
}

/** One instruction holds one vector operation, with integer and control operations beside it. */
function leastSize(code: readonly Instruction[]): number {
  return Math.max(1, code.filter(({ kind }) => ['vector', 'compare', 'raw'].includes(kind)).length);
}

function compileOperator(definition: FunctionDefinition, layout: ClassLayout, emitter: Emitter): Operator {
  const { className, at } = definition;
  const usage = { ...layout.usage };
  const { parameters, globals } = layOutParameters(definition.parameters, usage);
  for (const declaration of definition.parameters) {
    const name = declaration.at.text;
    const word = parameters.get(name);
    const role = registerRole(declaration);
    const register: Register | undefined = role && { kind: 'register', role, name, slot: -1 };
    if (register && word) {
      const operands = [{ kind: 'memory', isVector: false, base: word, offset: word.address }] as const;
      emitter.emit({ kind: 'raw', at: declaration.at, target: register, operands });
    } else if (register) {
      emitter.move(declaration.at, { kind: 'global', position: globals.indexOf(name) }, register);
    }
    const binding = register ?? word;
    if (binding) emitter.bind(declaration.at, binding);
  }
  new StatementLowering(emitter, definition, usage).lowerBody();
  checkMemory(at, usage);

  const listing = forwardCopies(fuseProducts(withoutIdleLabels(emitter.listing), emitter.findings));
  checkResources(resolveLabels(listing), usage);
  const code = resolveLabels([...clearLocals(definition, listing), ...listing]);
  assignSlots(code);
  return { name: `${className}::${at.text}`, className, code, parameters, globals };
}

/** The hardware leaves whatever was there in a local. Starting at zero keeps results repeatable. */
function clearLocals({ at }: FunctionDefinition, listing: Listing): Instruction[] {
  const mentioned = listing.flatMap((it) => (it.kind === 'label' ? [] : [it.target, ...localsRead(it)]));
  const named = [...new Set(mentioned.filter(isLocal))].filter(({ name }) => name);
  return named.map((target) =>
    target.kind === 'value'
      ? { kind: 'clear', at, target, operands: [] }
      : { kind: 'integer', at, operation: 'add', target, operands: [constant(0), constant(0)] },
  );
}

function resolveLabels(listing: Listing): Instruction[] {
  const code: Instruction[] = [];
  for (const entry of listing) {
    if (entry.kind === 'label') entry.address = code.length;
    else code.push(entry);
  }
  return code;
}

/** The constants that the hardware reads from the start of shared memory. */
function literalsOf(operators: ReadonlyMap<string, Operator>): number[] {
  const literals = new Set<number>();
  for (const instruction of [...operators.values()].flatMap(({ code }) => code)) {
    if (instruction.kind === 'integer' || instruction.kind === 'branch') continue;
    for (const operand of instruction.operands) if (operand.kind === 'constant') literals.add(operand.value);
    if (instruction.kind !== 'vector' || !instruction.operands.some(isWide)) continue;
    // An accumulator is copied by a shift of 0, and added to by a multiplication by 1.
    if (instruction.operation === 'copy') literals.add(0);
    if (instruction.operation === 'add' || instruction.operation === 'subtract') literals.add(1);
  }
  return [...literals];
}
