import type { ValueType } from '@lanewise/toolkit/internal';
import { type FunctionBody, type Instruction, NO_RESULT } from './instruction.ts';
import { type LinkedModule, valueType } from './module.ts';
import { endsFlow, OP, type Shape, shapeOf } from './opcodes.ts';

/** Follows the types on the operand stack through a function as it was decoded. */
export class OperandStack {
  readonly types: ValueType[] = [];
  private readonly scopes: { readonly base: number; readonly result?: ValueType }[] = [];
  private readonly module: LinkedModule;
  private readonly body: FunctionBody;

  constructor(module: LinkedModule, body: FunctionBody) {
    this.module = module;
    this.body = body;
  }

  /** Where the values of the innermost block start. */
  get base(): number {
    return this.scopes.at(-1)?.base ?? 0;
  }

  apply(instruction: Instruction): void {
    const { opcode, immediates = [NO_RESULT] } = instruction;
    if (opcode === OP.block || opcode === OP.loop) {
      const result = immediates[0] === NO_RESULT ? undefined : valueType(immediates[0]);
      this.scopes.push({ base: this.types.length, result });
    } else if (opcode === OP.end) {
      this.types.length = this.base;
      this.push(this.scopes.pop()?.result);
    } else if (!endsFlow(opcode)) {
      const { pops, result } = this.effectOf(instruction);
      this.types.length -= pops;
      this.push(result);
    }
  }

  private push(type: ValueType | undefined): void {
    if (type) this.types.push(type);
  }

  private effectOf({ opcode, operand = 0 }: Instruction): Shape {
    switch (opcode) {
      case OP.brIf:
        return { pops: 1 };
      case OP.localTee:
        return { pops: 0 };
      case OP.localGet:
        return { pops: 0, result: this.body.locals[operand] };
      // C has no globals but addresses.
      case OP.globalGet:
        return { pops: 0, result: 'i32' };
      // The first operand has the type of the result, so it stands in for it.
      case OP.select:
        return { pops: 2 };
      case OP.call: {
        const { parameters, result } = this.module.signatureOf(operand);
        return { pops: parameters.length, result };
      }
      case OP.callIndirect: {
        const { parameters, result } = this.module.types[operand];
        return { pops: parameters.length + 1, result };
      }
      default:
        return shapeOf(opcode) as Shape;
    }
  }
}
