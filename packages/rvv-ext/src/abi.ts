import {
  alignUp,
  type CallingConvention,
  LanewiseError,
  type LinuxOptions,
  type Passed,
  requireWordArguments,
  valueToBytes,
} from '@lanewise/toolkit/isa';
import type { Abi } from './config.ts';
import type { Hart } from './cpu.ts';
import { embeddedFlag, floatBitsOfFlags } from './elf/attributes.ts';
import { f } from './extensions/f/index.ts';
import { letterBits } from './extensions/sm/csrs.ts';
import type { Plan } from './plan.ts';
import { STATE, X } from './state.ts';

const STACK_ALIGNMENT = 16;
const FIRST_FLOAT_ARGUMENT = 10;
const FLOAT_ARGUMENTS = 8;
const FLOAT_BITS = { f32: 32, f64: 64 };

/** What tells the ABIs of one XLEN apart. */
interface Variant {
  /** The widest float that travels in an f register. */
  readonly floatBits: number;
  readonly isEmbedded: boolean;
}

export function usualVariant(plan: Plan): Variant {
  const isEmbedded = plan.has('e');
  if (isEmbedded || !plan.has('f')) return { floatBits: 0, isEmbedded };
  return { floatBits: plan.has('d') ? 64 : 32, isEmbedded };
}

function namedVariant(plan: Plan, abi: Abi): Variant {
  const suffix = abi.at(-1);
  const xlen = abi.startsWith('lp64') ? 64 : 32;
  if (xlen !== plan.xlen) throw new LanewiseError(`the ABI ${abi} is for RV${xlen}, not ${plan.isa.name}`);
  if ((suffix === 'f' || suffix === 'd') && !plan.has(suffix)) {
    throw new LanewiseError(`the ABI ${abi} needs the extension '${suffix}', which ${plan.isa.name} lacks`);
  }
  return { floatBits: { f: 32, d: 64 }[suffix as string] ?? 0, isEmbedded: suffix === 'e' };
}

/** The psABI's convention for named scalar and pointer arguments. */
export function callingConvention(plan: Plan, abi: Abi | undefined): CallingConvention<Hart> {
  const named = abi && namedVariant(plan, abi);
  const variantOf = (hart: Hart): Variant => {
    const flags = hart.words[STATE.elfFlags / 4] - 1;
    if (named || flags < 0) return named ?? usualVariant(plan);
    return { floatBits: floatBitsOfFlags(flags), isEmbedded: embeddedFlag(flags) };
  };
  const pairResult = (hart: Hart): bigint =>
    plan.xlen === 64 ? hart.x(X.a0) : (hart.x(X.a1) << 32n) | hart.unsignedX(X.a0);

  return {
    stackPointer: (hart) => Number(hart.unsignedX(X.sp)),
    setStackPointer: (hart, address) => hart.setX(X.sp, address),
    setReturnAddress: (hart, address) => hart.setX(X.ra, address),
    passArguments: (hart, args) => passArguments(hart, args, variantOf(hart)),
    pairResult,
    result(hart, kind) {
      if (kind === 'integer') return hart.x(X.a0);
      if (FLOAT_BITS[kind] <= variantOf(hart).floatBits) return hart.stateOf(f).raw(FIRST_FLOAT_ARGUMENT);
      return pairResult(hart);
    },
  };
}

function passArguments(hart: Hart, args: readonly Passed[], { floatBits, isEmbedded }: Variant): void {
  if (hart.xlen === 32) requireWordArguments(args);
  const wordBytes = hart.xlen / 8;
  const lastRegister = isEmbedded ? X.a0 + 5 : X.a7;
  let nextRegister: number = X.a0;
  let floatsUsed = 0;
  const stack: bigint[] = [];
  for (const { kind, bits } of args) {
    if (kind !== 'integer' && FLOAT_BITS[kind] <= floatBits && floatsUsed < FLOAT_ARGUMENTS) {
      hart.stateOf(f).setBoxed(FIRST_FLOAT_ARGUMENT + floatsUsed++, bits, FLOAT_BITS[kind]);
      continue;
    }
    const words = kind === 'f64' && hart.xlen === 32 ? [bits, bits >> 32n] : [bits];
    const needsPadding = words.length === 2 && nextRegister > lastRegister && stack.length % 2 === 1;
    if (needsPadding && !isEmbedded) stack.push(0n);
    for (const word of words) {
      if (nextRegister <= lastRegister) hart.setX(nextRegister++, word);
      else stack.push(word);
    }
  }
  const stackPointer = Number(hart.unsignedX(X.sp)) - alignUp(stack.length * wordBytes, STACK_ALIGNMENT);
  for (const [i, word] of stack.entries()) {
    hart.memory.write(stackPointer + i * wordBytes, valueToBytes(word, wordBytes));
  }
  hart.setX(X.sp, stackPointer);
}

const FLUSH_INSTRUCTION_CACHE = 259;
const HARDWARE_PROBE = 258;
const ENOSYS = 38n;

export function linuxPlatform(plan: Plan): LinuxOptions {
  return {
    wordBytes: plan.xlen === 64 ? 8 : 4,
    platform: `riscv${plan.xlen}`,
    hwcap: BigInt(letterBits(plan.features)),
    extraCalls: {
      // A write to code takes effect at once.
      [FLUSH_INSTRUCTION_CACHE]: () => 0n,
      // A C library asks, and falls back on AT_HWCAP.
      [HARDWARE_PROBE]: () => -ENOSYS,
    },
  };
}
