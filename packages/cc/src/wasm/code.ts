import { TYPE_CODES } from '@lanewise/toolkit/internal';
import { hex, LanewiseError } from '@lanewise/toolkit/isa';
import { type Reader, Writer } from './bytes.ts';
import { block, type FunctionBody, type Instruction, opensScope } from './instruction.ts';
import { type LinkedModule, SECTION, valueType } from './module.ts';
import { endsFlow, MISC, OP, PREFIX_SHIFT, SIMD, shapeOf } from './opcodes.ts';

/** Gives the site of the instruction at an offset in the code section. */
export type SiteAt = (offset: number) => number;

export function decodeFunctions(module: LinkedModule, siteAt: SiteAt): FunctionBody[] {
  let index = module.imports.length;
  return module.entries(SECTION.code, (reader) => {
    reader.unsigned(); // size
    const signature = module.signatureOf(index);
    const locals = [...signature.parameters];
    for (const [count, type] of reader.vector(() => [reader.unsigned(), valueType(reader.byte())] as const)) {
      for (let i = 0; i < count; i++) locals.push(type);
    }
    const code = decodeCode(reader, block(signature.result), siteAt, module.names[index]);
    return { index: index++, signature, locals, code };
  });
}

/** Wraps the code in `outermost`. Code that cannot be reached is dropped, since its types may be anything. */
function decodeCode(reader: Reader, outermost: Instruction, siteAt: SiteAt, name: string): Instruction[] {
  const code = [outermost];
  const scopes = [outermost];
  let deadScope: Instruction | undefined;
  while (scopes.length > 0) {
    const instruction = decodeInstruction(reader, scopes, siteAt(reader.position), name);
    if (opensScope(instruction.opcode)) scopes.push(instruction);
    if (instruction.opcode === OP.end && scopes.pop() === deadScope) deadScope = undefined;
    if (deadScope) continue;
    code.push(instruction);
    if (endsFlow(instruction.opcode)) deadScope = scopes.at(-1);
  }
  return code;
}

function decodeInstruction(reader: Reader, scopes: Instruction[], site: number, name: string): Instruction {
  let opcode = reader.byte();
  const prefix = opcode << PREFIX_SHIFT;
  if (prefix === MISC || prefix === SIMD) opcode = prefix + reader.unsigned();

  if (opcode === OP.br || opcode === OP.brIf || opcode === OP.brTable) {
    const length = opcode === OP.brTable ? reader.unsigned() + 1 : 1;
    return {
      opcode,
      site,
      targets: Array.from({ length }, () => scopes[scopes.length - 1 - reader.unsigned()]),
    };
  }
  const start = reader.position;
  const operand = readImmediates(reader, opcode, name);
  const immediates = reader.position > start ? reader.bytes.subarray(start, reader.position) : undefined;
  return { opcode, site, operand, immediates };
}

function readImmediates(reader: Reader, opcode: number, functionName: string): number | undefined {
  switch (opcode) {
    case OP.unreachable:
    case OP.end:
    case OP.return:
    case OP.select:
      return undefined;
    case OP.block:
    case OP.loop:
    case OP.call:
    case OP.localGet:
    case OP.localSet:
    case OP.localTee:
    case OP.globalGet:
    case OP.globalSet:
    case OP.i32Const:
    case OP.i64Const:
      return reader.unsigned();
    case OP.callIndirect: {
      const type = reader.unsigned();
      reader.unsigned(); // table
      return type;
    }
  }
  const shape = shapeOf(opcode);
  if (!shape) {
    throw new LanewiseError(
      `'${functionName}' uses the WebAssembly instruction ${hex(opcode)}, which cannot be run here; ` +
        'remove the inline assembly or the compiler flag that asks for it',
    );
  }
  if (shape.accessesMemory) reader.unsigned(); // alignment
  const offset = shape.accessesMemory ? reader.unsigned() : undefined;
  reader.position += shape.trailingBytes ?? 0;
  return offset;
}

/** `markSite` is told the offset in the result of each instruction that has a site. */
export function encodeFunction(
  { signature, locals, code }: FunctionBody,
  markSite: (offset: number, site: number) => void,
): Uint8Array {
  const writer = new Writer();
  writer.unsigned(locals.length - signature.parameters.length);
  for (const type of locals.slice(signature.parameters.length)) writer.append([1, TYPE_CODES[type]]);

  const levels = new Map<Instruction, number>();
  let level = 0;
  for (const instruction of code) {
    const { opcode, immediates, targets, site } = instruction;
    if (site !== undefined) markSite(writer.length, site);
    if (opcode < MISC) {
      writer.byte(opcode);
    } else {
      writer.byte(opcode >> PREFIX_SHIFT);
      writer.unsigned(opcode % 2 ** PREFIX_SHIFT);
    }
    if (immediates) writer.append(immediates);
    if (opensScope(opcode)) levels.set(instruction, ++level);
    if (opcode === OP.end) level--;
    if (!targets) continue;
    if (opcode === OP.brTable) writer.unsigned(targets.length - 1);
    for (const target of targets) writer.unsigned(level - (levels.get(target) as number));
  }
  writer.byte(OP.end);
  return writer.bytes;
}
