// The hardware's side of ztalib: what each call and each `>` statement does.

import type { CImport, CMachine } from '@lanewise/cc';
import { LanewiseError } from '@lanewise/toolkit';
import { tabulate } from '@lanewise/toolkit/isa';
import { HARTS, MOST_PCORES, REMAP_TABLES, THREADS } from '../hardware.ts';
import { type Chip, checkCount, type LaunchOptions } from '../machine/chip.ts';
import type { PcoreProgram } from '../pcore/program.ts';
import { applyArgument, instantiate, type Values } from '../statements/instantiate.ts';
import { type Command, isUpload, type TensorTemplate, type VariableUse } from '../statements/statement.ts';
import type { Statement } from '../statements/translate.ts';
import { REMAP_ENTRIES, remapTable } from '../tensor/remap.ts';
import { mem, type Tensor } from '../tensor/tensor.ts';
import { type Images, INSTRUCTION_WORDS, launchWord, type Target } from './images.ts';

const TABLE_WORDS = 2 * REMAP_ENTRIES;
const WORD_BYTES = 2;
const VALUE_BYTES = 4;

/** Every job is finished as soon as it is queued, so a loop that polls this long will never end. */
const MOST_EMPTY_POLLS = 5_000_000;

export class Runtime {
  private readonly host: CMachine;
  private readonly chip: Chip;
  private readonly statements: readonly Statement[];
  private readonly images: Images;
  /** Each hart's tensor variables. */
  private readonly variables: Tensor[][] = tabulate(HARTS, () => []);
  private responses: number[] = [];
  private responsesRead = 0;
  private emptyPolls = 0;
  private lastImage = 0;
  private isDual = false;

  constructor(host: CMachine, chip: Chip, statements: readonly Statement[], images: Images) {
    this.host = host;
    this.chip = chip;
    this.statements = statements;
    this.images = images;
  }

  imports(): Record<string, CImport> {
    return {
      zta_statement_: (number: number, address: number) => this.runStatement(number, address),
      zta_sample_: this.sample.bind(this),
      zta_yield_: () => {
        if (this.host.canSuspend) this.host.suspend();
      },
      ztaInitPcore: (image: number) => this.initPcore(image),
      ztaInitStream: (bundle: number) => this.initStream(bundle),
      ztaBuildKernelFunc: (id: number, pcores: number, threads: number) =>
        launchWord(
          id,
          checkCount('the number of pcores', pcores, 1, MOST_PCORES),
          checkCount('the number of threads', threads, 1, THREADS),
        ),
      ztaDualHartExecute: (body: number, argument: number) => this.runBothHarts(body, argument),
      ztaJobDone: (job: number) => this.notify(0, job),
      ztaReadResponse: (address: number) => this.readResponse(address),
    };
  }

  private words(address: number, count: number): Int16Array {
    return new Int16Array(this.host.memory.range(address, count * WORD_BYTES).slice().buffer);
  }

  private initPcore(image: number): void {
    if (image !== 0 && image === this.lastImage) return;
    this.chip.load(this.images.programOf(this.words(image, INSTRUCTION_WORDS).subarray(1)));
    this.lastImage = image;
  }

  private initStream(bundle: number): void {
    if (bundle === 0) return;
    const count = checkCount('the number of tables in a bundle', this.words(bundle, 1)[0], 0, REMAP_TABLES);
    this.loadTables(this.words(bundle + WORD_BYTES, count * TABLE_WORDS));
  }

  private loadTables(words: Int16Array): void {
    const tableAt = (_: unknown, i: number): Int16Array =>
      words.subarray(i * TABLE_WORDS, (i + 1) * TABLE_WORDS);
    this.chip.loadRemap(Array.from({ length: words.length / TABLE_WORDS }, tableAt));
  }

  /** On RISC-V a callback may declare fewer parameters than it is given, and ztachip's own apps do. */
  private argumentsFor(callback: number, all: readonly number[]): number[] {
    return all.slice(0, this.host.parameterCount(callback));
  }

  /** Only the first call of the function is given `pparm`. */
  private sample(remap: number, pparm: number, parm: number, parm2: number, address: number): void {
    let calls = 0;
    const table = remapTable((input) => {
      const args = this.argumentsFor(remap, [input, calls++ === 0 ? pparm : 0, parm, parm2]);
      return Number(this.host.call(remap, ...args));
    });
    this.host.memory.range(address, table.byteLength).set(new Uint8Array(table.buffer));
  }

  /** Hart 0 goes first. Each yield switches to the other hart, and one that has ended yields straight back. */
  private runBothHarts(body: number, argument: number): void {
    if (this.isDual)
      throw new LanewiseError('ztaDualHartExecute cannot be called while both harts are running');
    const harts = tabulate(HARTS, (hart) =>
      this.host.coroutine(body, this.argumentsFor(body, [argument, hart])),
    );
    this.isDual = true;
    try {
      for (let hart = 0; !harts.every(({ isDone }) => isDone); hart = (hart + 1) % HARTS) {
        this.chip.hart = hart;
        harts[hart].resume();
      }
    } finally {
      this.isDual = false;
      this.chip.hart = 0;
    }
  }

  private notify(first: number, job: number): void {
    this.chip.notify(first, job);
    this.responses.push(job);
    this.emptyPolls = 0;
  }

  private readResponse(address: number): number {
    const { memory } = this.host;
    const job = this.responses.at(this.responsesRead);
    memory.view.setInt32(memory.check(address, VALUE_BYTES), job ?? 0, true);
    if (job === undefined && ++this.emptyPolls > MOST_EMPTY_POLLS) {
      throw new LanewiseError('this waits for a response that will never come; call ztaJobDone first');
    }
    if (job !== undefined && ++this.responsesRead === this.responses.length)
      [this.responses, this.responsesRead] = [[], 0];
    return Number(job !== undefined);
  }

  private runStatement(number: number, address: number): void {
    if (!this.statements[number]) throw new LanewiseError(`there is no statement number ${number}`);
    const { site, commands, valueCount, program } = this.statements[number];
    const { memory } = this.host;
    memory.check(address, valueCount * VALUE_BYTES);
    const values: number[] = [];
    for (let i = 0; i < valueCount; i++) values.push(memory.view.getInt32(address + i * VALUE_BYTES, true));
    this.chip.site = site;
    for (const command of commands) this.run(command, values, program);
    this.chip.site = undefined;
  }

  private run(command: Command, values: Values, program?: PcoreProgram): void {
    const { chip } = this;
    switch (command.kind) {
      case 'transfer':
        this.transfer(command, values, program);
        break;
      case 'define':
        this.variables[chip.hart][command.register] = this.tensorOf(command.tensor, values);
        break;
      case 'global':
        chip.setGlobal(command.name, command.position, values[command.value]);
        break;
      case 'launch': {
        const { operator, lockstep } = command;
        const [pcores, threads] = [command.pcores, command.threads].map((slot) =>
          slot === undefined ? slot : values[slot],
        );
        const owner = program as PcoreProgram;
        const target =
          typeof operator === 'string'
            ? { program: owner, operator: owner.operator(operator) }
            : this.images.targetOfId(values[operator]);
        this.launch(target, { pcores, threads, lockstep });
        break;
      }
      case 'word': {
        const launch = this.images.decodeLaunch(values[command.word]);
        this.launch(launch, launch);
        break;
      }
      case 'notify':
        this.notify(values[command.first], values[command.job]);
        break;
      case 'barrier':
        chip.barrier();
    }
  }

  private launch({ program, operator }: Target, options: LaunchOptions): void {
    if (this.chip.program !== program) {
      throw new LanewiseError(
        `${operator.name} is in ${program.file}, which is not loaded; call ztaInitPcore(zta_pcore_img)`,
      );
    }
    this.chip.launch(operator, options);
  }

  private transfer(
    { destination, source }: Extract<Command, { kind: 'transfer' }>,
    values: Values,
    program?: PcoreProgram,
  ): void {
    const from = source.space === 'constant' ? values[source.value] : this.tensorOf(source, values);
    if (isUpload(destination)) {
      const words = new Int16Array(
        destination.space === 'SPU' ? REMAP_TABLES * TABLE_WORDS : INSTRUCTION_WORDS,
      );
      this.chip.transfer(mem(words), from, program);
      if (destination.space === 'SPU') this.loadTables(words);
      else this.chip.program = this.images.programOf(words);
      return;
    }
    const to = this.tensorOf(destination, values);
    this.chip.transfer(
      source.space === 'constant' && !to.type ? { ...to, type: source.type } : to,
      from,
      program,
    );
  }

  private tensorOf(side: TensorTemplate | VariableUse, values: Values): Tensor {
    const { memory } = this.host;
    if (side.space !== 'variable') {
      if (side.space === 'MEM') memory.check(values[side.address], 1);
      return instantiate(side, values, memory.bytes);
    }
    const stored = this.variables[this.chip.hart][side.register];
    if (!stored)
      throw new LanewiseError(`'${side.name}' has not been given a tensor on hart ${this.chip.hart}`);
    return applyArgument(stored, side, values, memory.bytes);
  }
}
