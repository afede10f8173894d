import { SourceText } from '@lanewise/toolkit/internal';
import { didYouMean, type SourceLocation } from '@lanewise/toolkit/isa';
import { type CSite, sourceName } from '../dwarf/sites.ts';
import { RUNTIME_IMPORTS, WASI_MODULE } from '../run/runtime-names.ts';
import type { CTarget } from '../target.ts';
import { call, type FunctionBody, localGet, op, zero } from '../wasm/instruction.ts';
import type { LinkedModule, Signature } from '../wasm/module.ts';
import { OP } from '../wasm/opcodes.ts';
import { isUserFile } from './file-names.ts';
import { BuildFailure, errorAt, type Message, parseMessages } from './messages.ts';
import type { CompiledUnit } from './object.ts';
import { onlyCode } from './scan.ts';

const UNDEFINED = /\/objects\/(\d+)\.o: undefined symbol: (.+)/g;
const DUPLICATE = /duplicate symbol: (.+)\n.*\/objects\/(\d+)\.o\n(?:.*\/objects\/(\d+)\.o)?/g;

export function explainLinkerErrors(output: string, units: readonly CompiledUnit[]): Message[] {
  const errors = new Map<string, Message>();
  for (const [, index, name] of output.matchAll(UNDEFINED)) {
    errors.set(
      name,
      errorAt(findName(name, [units[Number(index)]]), `'${name}' is not defined in any source`),
    );
  }
  for (const [, symbol, first, second] of output.matchAll(DUPLICATE)) {
    const name = sourceName(symbol);
    const other = second ? units[Number(first)].unit.name : 'the C library';
    const place = findName(name, [units[Number(second ?? first)]]);
    errors.set(name, errorAt(place, `'${name}' is also defined in ${other}`));
  }
  return errors.size > 0 ? [...errors.values()] : parseMessages(output);
}

/** For symbols that have no line in the debug data: the first mention that is not a mere declaration. */
function findName(symbol: string, units: readonly CompiledUnit[]): SourceLocation | undefined {
  const name = /\w*$/.exec(sourceName(symbol))?.[0];
  const declaration = new RegExp(String.raw`^\s*(extern\b[^=;{]*|[\w\s*]+\b${name}\s*\([^{;]*\)\s*);\s*$`);
  const mentions = units
    .flatMap(({ unit }) => unit.texts)
    .filter((source) => isUserFile(source.name))
    .flatMap((source) => {
      const code = new SourceText(source.name, onlyCode(source.text));
      const matches = code.text.matchAll(new RegExp(String.raw`\b${name}\b`, 'g'));
      return Array.from(matches, ({ index }) => ({ source: code, index }));
    });
  const found = mentions.find(({ source, index }) => !declaration.test(source.lineAt(index))) ?? mentions[0];
  return found?.source.locate(found.index);
}

interface Linked {
  readonly module: LinkedModule;
  readonly bodies: readonly FunctionBody[];
  readonly sites: readonly CSite[];
  readonly units: readonly CompiledUnit[];
  readonly target: CTarget;
  readonly defined: readonly string[];
}

/** The linker's name for the stub that it calls when a declaration does not match the definition. */
const MISMATCH = 'signature_mismatch:';

/** Reports calls of undefined functions and calls with the wrong types, and mends the harmless ones. */
export function checkCalls(linked: Linked): void {
  const { module, bodies, target, defined } = linked;
  const supplied = [...(target.imports ?? []), ...(target.suspendingImports ?? [])];
  const known = new Set([...supplied, ...RUNTIME_IMPORTS]);
  const errors: Message[] = [];

  for (const [index, { module: from, name }] of module.imports.entries()) {
    const shown = module.names[index];
    if (from !== WASI_MODULE && !known.has(name)) {
      const plain = sourceName(shown);
      const hint = [...defined, ...supplied].includes(plain)
        ? '; a C function must be declared extern "C" in C++'
        : didYouMean(plain, [...defined, ...supplied]);
      errors.push(errorAt(findCall(linked, index, shown), `the function '${shown}' is not defined${hint}`));
    }
    const { parameters, result } = module.signatureOf(index);
    if (known.has(name) && [...parameters, result].includes('v128')) {
      errors.push(
        errorAt(findCall(linked, index, shown), `the import '${name}' must pass vectors by pointer`),
      );
    }
  }
  for (const stub of bodies.filter(({ index }) => module.names[index].startsWith(MISMATCH))) {
    const name = module.names[stub.index].slice(MISMATCH.length);
    if (forwardCall(module, stub, module.names.indexOf(name))) continue;
    const text = `'${name}' is called with other types than it is defined with; declare it with its real prototype`;
    errors.push(errorAt(findCall(linked, stub.index, name), text));
  }
  if (errors.length > 0) throw new BuildFailure(errors);
}

function findCall(
  { bodies, sites, units }: Linked,
  callee: number,
  name: string,
): SourceLocation | undefined {
  for (const { code } of bodies) {
    const found = code.find(({ opcode, operand, site }) => opcode === OP.call && operand === callee && site);
    if (found?.site) return sites[found.site];
  }
  return findName(name, units);
}

/**
 * Old C calls `void` functions without declaring them, so the caller expects an `int`. Hardware does not
 * mind that, a dropped result or extra arguments, so the stub passes such calls on.
 */
function forwardCall(module: LinkedModule, stub: FunctionBody, callee: number): boolean {
  if (callee < 0) return false;
  const real: Signature = module.signatureOf(callee);
  const { parameters, result } = stub.signature;
  const argumentsFit = real.parameters.every((type, i) => type === parameters[i]);
  if (!argumentsFit || (result && real.result && result !== real.result)) return false;
  stub.code = [...real.parameters.map((_, i) => localGet(i)), call(callee)];
  if (result && !real.result) stub.code.push(zero(result));
  if (!result && real.result) stub.code.push(op(OP.drop));
  return true;
}
