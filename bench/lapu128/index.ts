import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Benchmark, StartUp } from '../benchmark.ts';
import { build, type Command, inRepository, lanewise } from '../measure.ts';

const LOOP = inRepository('bench/lapu128/mac.asm');
const PASSES = 40_000_000;
const EMULATOR_PASSES = 100_000;

/** The 16 raw parts of v1, then those of v2: of either sign, up to 2^`bits`, with every low bit in use. */
function operands(bits: number): string[] {
  return Array.from({ length: 32 }, (_, i) =>
    String(BigInt(Math.round(Math.sin(i + 1) * 2 ** bits)) + BigInt(i)),
  );
}

const ORDINARY = operands(33);
const SATURATING = operands(60);

function runLoop(profile: string, passes: number, parts: readonly string[]): Command {
  const presets = [`s1=${passes}`, `v1:i64=${parts.slice(0, 16)}`, `v2:i64=${parts.slice(16)}`];
  const flags = ['--profile', profile, ...presets.flatMap((preset) => ['--set', preset])];
  return lanewise('lapu128', 'run', LOOP, ...flags, '--dump', 'v3:i64', '-o', '-');
}

const againstEmulator: Benchmark = {
  name: 'vmac loop, tools',
  peerName: "the author's Python emulator",
  goal: 100,
  prepare(folder) {
    const emulator = process.env.LAPU_EMULATOR;
    if (!emulator) return 'set LAPU_EMULATOR to the path of lapu128_emulator.py';
    const image = join(folder, 'mac.hex');
    build(...lanewise('lapu128', 'asm', LOOP, '--profile', 'tools', '-o', image));
    const driver = inRepository('bench/lapu128/drive_emulator.py');
    return {
      ours: runLoop('tools', PASSES, ORDINARY),
      peer: ['python3', driver, emulator, image, String(EMULATOR_PASSES), ...ORDINARY],
      scaled: {
        factor: PASSES / EMULATOR_PASSES,
        oursAtPeerSize: runLoop('tools', EMULATOR_PASSES, ORDINARY),
      },
    };
  },
};

function againstNative(name: string, profile: string, parts: readonly string[]): Benchmark {
  return {
    name,
    peerName: 'native C, gcc -O2 with __int128',
    goal: 0.1,
    prepare(folder) {
      const executable = join(folder, 'mac');
      const flags = profile === 'tools' ? ['-DSTEPWISE'] : [];
      build('gcc', '-O2', ...flags, inRepository('bench/lapu128/mac.c'), '-o', executable);
      return { ours: runLoop(profile, PASSES, parts), peer: [executable, String(PASSES), ...parts] };
    },
  };
}

export const benchmarks: Benchmark[] = [
  againstEmulator,
  againstNative('vmac loop, v0.6', 'v0.6', ORDINARY),
  againstNative('vmac loop, v0.6, every lane saturating', 'v0.6', SATURATING),
  againstNative('vmac loop, tools', 'tools', ORDINARY),
];

export const startUps: StartUp[] = [
  {
    name: 'one line of assembly',
    prepare(folder) {
      const source = join(folder, 'one.asm');
      writeFileSync(source, 'cloadi s1, c(1.5, -2.25)\n');
      return lanewise('lapu128', 'run', source);
    },
  },
];
