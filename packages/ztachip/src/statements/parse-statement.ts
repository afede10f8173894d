import { LanewiseError } from '@lanewise/toolkit';
import { MOST_LOOPS, MOST_PCORES } from '../hardware.ts';
import type { PcoreProgram } from '../pcore/program.ts';
import { sizeOf, walkArray, walkPcore } from '../tensor/walk.ts';
import type { Cursor } from './cursor.ts';
import { applyArgument, instantiate } from './instantiate.ts';
import { isDataType, parseRange, parseTensor, SCOPED_NAME, withoutBlanks } from './parse-tensor.ts';
import {
  type Command,
  isUpload,
  PLACEHOLDER,
  type Side,
  type TensorTemplate,
  type VariableUse,
} from './statement.ts';
import type { Definition, TensorVariables } from './tensor-variables.ts';

const VARIABLE_NAME = /\$[A-Za-z_]\w*/y;

export class StatementParser {
  private readonly cursor: Cursor;
  private readonly variables: TensorVariables;
  private readonly pcoreProgram?: PcoreProgram;

  constructor(cursor: Cursor, variables: TensorVariables, program?: PcoreProgram) {
    this.cursor = cursor;
    this.variables = variables;
    this.pcoreProgram = program;
  }

  parse(): Command[] {
    const commands: Command[] = [];
    do {
      commands.push(...this.commands());
      this.cursor.expect(';');
    } while (this.cursor.peek(/\S/y));
    return commands;
  }

  private get program(): PcoreProgram {
    if (this.pcoreProgram) return this.pcoreProgram;
    throw new LanewiseError('there is no pcore program; #include its image, such as "app.p.img"');
  }

  private commands(): Command[] {
    const { cursor } = this;
    if (cursor.acceptKeyword('BARRIER')) return [{ kind: 'barrier' }];
    if (cursor.acceptKeyword('EXE_LOCKSTEP')) return [this.launch(true)];
    if (cursor.acceptKeyword('EXE')) return [this.launch(false)];
    if (cursor.acceptKeyword('CALLBACK')) {
      const [first, job] = cursor.list(() => cursor.expression(',)'), 2, 2);
      return [{ kind: 'notify', first, job }];
    }
    if (this.acceptWithoutEffect()) return [];
    if (cursor.peek(/\$\w+\s*:=/y)) return [this.definition()];
    if (cursor.peek(SCOPED_NAME)) return [this.global()];
    const transfers: Command[] = [];
    do transfers.push(this.transfer());
    while (cursor.accept(','));
    return transfers;
  }

  /** Declarations, and commands for the hardware's log. */
  private acceptWithoutEffect(): boolean {
    const { cursor } = this;
    if (cursor.acceptKeyword('VAR')) {
      do cursor.check(cursor.here(), () => this.variables.declare(this.variableName()));
      while (cursor.accept(','));
    } else if (cursor.acceptKeyword('PRINT')) {
      cursor.list(() => cursor.expression(',)'), 2, 2);
    } else if (cursor.acceptKeyword('EXPORT')) {
      cursor.list(() => cursor.span(')'), 1, 1);
    } else {
      return ['NOP', 'LOG_ON', 'LOG_OFF'].some((keyword) => cursor.acceptKeyword(keyword));
    }
    return true;
  }

  private variableName(): string {
    const name = this.cursor.take(VARIABLE_NAME);
    if (name) return name;
    throw this.cursor.unexpected("a name that starts with '$'");
  }

  private launch(lockstep: boolean): Command {
    const { cursor } = this;
    cursor.expect('(');
    const position = cursor.here();
    const name = cursor.take(SCOPED_NAME);
    const operator = name
      ? cursor.check(position, () => this.program.operator(withoutBlanks(name)).name)
      : cursor.expression(',)');
    const pcores = cursor.accept(',') ? cursor.expression(',)') : undefined;
    const threads = cursor.accept(',') ? cursor.expression(',)') : undefined;
    cursor.expect(')');
    if (pcores !== undefined) return { kind: 'launch', operator, pcores, threads, lockstep };
    if (typeof operator === 'number') return { kind: 'word', word: operator };
    cursor.noteUnportable('the number of pcores must follow the operator', position);
    return { kind: 'launch', operator, lockstep };
  }

  private global(): Command {
    const { cursor } = this;
    const start = cursor.here();
    const name = withoutBlanks(cursor.take(SCOPED_NAME) ?? '');
    const position = cursor.check(start, () => this.program.globalPosition(name));
    cursor.expect('<=');
    if (!cursor.acceptKeyword('INT16') && !cursor.acceptKeyword('INT8'))
      throw cursor.unexpected('INT16(value)');
    return { kind: 'global', name, position, value: cursor.arguments(1)[0] };
  }

  private definition(): Command {
    const { cursor } = this;
    const variable = cursor.check(cursor.here(), () => this.variables.declare(this.variableName()));
    cursor.expect(':=');
    const tensor = this.tensor(1);
    variable.definition = this.describe(tensor);
    return { kind: 'define', register: variable.register, tensor: { ...tensor, latest: false } };
  }

  private describe(tensor: TensorTemplate): Definition {
    const { spans } = this.cursor;
    const takesArgument = placeholdersIn(tensor) > 0;
    const pad = tensor.pad === undefined ? undefined : spans[tensor.pad];
    if (tensor.space === 'PCORE' || tensor.overlay) return { takesArgument, pad };
    const inner = tensor.dimensions?.slice((tensor.index?.indexOf(PLACEHOLDER) ?? 0) + 1);
    return { takesArgument, pad, innerDimensions: inner?.map((dimension) => spans[sizeOf(dimension)]) };
  }

  private use(): VariableUse {
    const { cursor } = this;
    const position = cursor.here();
    const name = this.variableName();
    const { register, definition } = cursor.check(position, () => this.variables.use(name));
    if (cursor.accept('[') !== definition.takesArgument) {
      throw cursor.error(`'${name}' takes ${definition.takesArgument ? 'an' : 'no'} index`, position);
    }
    if (!definition.takesArgument) return { space: 'variable', name, register };
    return {
      space: 'variable',
      name,
      register,
      argument: parseRange(cursor, ']'),
      pad: definition.pad && cursor.slotOf(definition.pad),
      innerDimensions: definition.innerDimensions?.map((span) => cursor.slotOf(span)),
    };
  }

  private transfer(): Command {
    const { cursor } = this;
    const start = cursor.here();
    const destination = this.side();
    if (destination.space === 'constant') throw cursor.error('a constant cannot be a destination', start);
    cursor.expect('<=');
    const position = cursor.here();
    const source = this.side();
    if (isUpload(source)) throw cursor.error(`${source.space} cannot be read`, position);
    this.compareTypes(destination, source, position);
    return { kind: 'transfer', destination, source };
  }

  private side(): Side {
    const { cursor } = this;
    const position = cursor.here();
    const word = cursor.peekKeyword();
    // LATEST has no effect on a tensor variable.
    if (cursor.take(/LATEST\s*(?=\$)/iy) || cursor.sees('$')) return this.use();
    if (isDataType(word) && cursor.acceptKeyword(word)) {
      if (word === 'UINT8')
        cursor.noteUnportable('there is no UINT8 constant; make both sides INT8', position);
      return { space: 'constant', type: word, value: cursor.arguments(1)[0] };
    }
    if ((word === 'SPU' || word === 'PROG') && cursor.acceptKeyword(word)) {
      if (cursor.sees('(')) cursor.arguments(1);
      return { space: word === 'SPU' ? 'SPU' : 'PROG' };
    }
    return this.tensor(0);
  }

  private compareTypes(destination: Side, source: Side, position: number): void {
    const { cursor } = this;
    const [wanted, given] = [destination, source].map((side) => {
      const type = 'type' in side ? side.type : undefined;
      if (typeof type === 'number') return cursor.textOf(cursor.spans[type]);
      return type ?? (side.space === 'SCRATCH' ? 'INT16' : undefined);
    });
    if (!wanted || !given || wanted === given) return;
    const message = `both sides must name the same type, not ${wanted} and ${given}`;
    const isStated = (side: Side): boolean =>
      side.space !== 'constant' && 'type' in side && typeof side.type === 'string';
    if (isStated(destination) && isStated(source)) throw cursor.error(message, position);
    cursor.noteUnportable(message, position);
  }

  private tensor(mostPlaceholders: number): TensorTemplate {
    const { cursor } = this;
    const position = cursor.here();
    const tensor = parseTensor(cursor);
    if (tensor.type === undefined && tensor.space !== 'SCRATCH') {
      cursor.noteUnportable(`a ${tensor.space} tensor needs a DTYPE`, position);
    }
    if (
      placeholdersIn(tensor) > mostPlaceholders ||
      (tensor.space === 'PCORE' && tensor.index?.includes(PLACEHOLDER))
    ) {
      throw cursor.error(
        "only one MEM, SCRATCH, pcore or thread index of a tensor variable can be '$'",
        position,
      );
    }
    const idle = Object.keys(tensor.loops ?? {}).find((name) => !indicesIn(tensor).includes(name));
    if (idle) cursor.noteUnportable(`the FOR variable '${idle}' is not an index`, position);
    cursor.check(position, () => this.checkShape(tensor));
    return tensor;
  }

  /** Finds the mistakes that no values could mend, by trying the tensor with every expression as 1. */
  private checkShape(template: TensorTemplate): void {
    const [ones, memory] = [this.cursor.spans.map(() => 1), new Uint8Array(0)];
    const use = { space: 'variable', name: '', register: 0, argument: {} } as const;
    const tensor = applyArgument(
      instantiate({ ...template, type: 'INT16' }, ones, memory),
      use,
      ones,
      memory,
    );
    let loops: number;
    if (tensor.space === 'PCORE') {
      const walk = walkPcore(tensor, 'INT16', this.program.data(tensor.variable), MOST_PCORES);
      // A single index of a pcore variable is folded into its address.
      loops = walk.loops.length - (tensor.index?.filter((it) => typeof it === 'number').length ?? 0);
    } else {
      loops = walkArray(tensor, 'INT16', true).loops.length;
    }
    if (loops > MOST_LOOPS)
      throw new LanewiseError(`a tensor can have ${MOST_LOOPS} loops, and this one has ${loops}`);
  }
}

function indicesIn(tensor: TensorTemplate): unknown[] {
  return (tensor.space === 'PCORE' ? [tensor.pcores, tensor.threads, tensor.index] : [tensor.index]).flat();
}

function placeholdersIn(tensor: TensorTemplate): number {
  return indicesIn(tensor).filter((index) => index === PLACEHOLDER).length;
}
