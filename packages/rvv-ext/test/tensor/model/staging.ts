// Gives a scene's operands registers, addresses and layouts, and writes the program that uses them.

import type { Random } from '@lanewise/toolkit/testing';
import { ELEMENT_WISE } from './element-wise.ts';
import { MOVES } from './moves.ts';
import { Dense, positions, Scene, word } from './scene.ts';
import { SUMS } from './sums.ts';

export const MODELS = { ...ELEMENT_WISE, ...MOVES, ...SUMS };

export const LANE = 0x20000;
export const MAIN = { start: 0x20000, size: 0x20000 };

/** An operand in its place. `elementAt` gives a byte address, and the index of an element from there. */
export interface Placed {
  dense: Dense;
  register: string;
  setUp: string[];
  /** Lines that overwrite a shape which the instruction must ignore. */
  spoil?: string[];
  elementAt?(position: number[]): [address: number, element: number];
  /** The address after its last byte, in its lane or in main memory. */
  end?: number;
}

const setting = (instruction: string, value: bigint) =>
  `li t0, 0x${value.toString(16)}\nsg.${instruction} t0`;

/** Strides that nest the dimensions in any order, with gaps. */
function freeStrides(random: Random, extents: number[]) {
  const axes = [0, 1, 2, 3];
  const strides = [];
  let span = random.pick([1, 1, 2]);
  while (axes.length > 0) {
    const [axis] = axes.splice(random.below(axes.length), 1);
    strides[axis] = span;
    span = span * extents[axis] + random.below(2);
  }
  return strides;
}

export function place(
  random: Random,
  dense: Dense,
  register: string,
  start: number,
  forcedLayout?: number,
): Placed {
  const { type, shape } = dense;
  const [N, C, H, W] = shape;
  const isLocal = register.startsWith('ta');
  const lane = isLocal ? random.pick([0, random.below(32), 31]) : 0;
  const layout = forcedLayout ?? (dense.isCompact ? 1 : random.below(4));
  const perLane = isLocal ? Math.ceil((lane + C) / 32) : C;
  const up = (count) => (Math.ceil((count * type.bits) / 128) * 128) / type.bits;
  const plane = isLocal
    ? [
        [up(H * W), W],
        [H * W, W],
        [H * up(W), up(W)],
      ][layout]
    : [H * W, W];
  const [Sn, Sc, Sh, Sw] =
    layout === 3 ? freeStrides(random, [N, perLane, H, W]) : [perLane * plane[0], ...plane, 1];

  // The mnemonic says whether elements are integers, so that bit must not matter.
  const code = type.code ^ (random.chance(0.2) ? 0x10 : 0);
  const ignoresShape = dense.isCompact && forcedLayout === undefined;
  const name = isLocal ? 'cfgtr' : 'cfggt';
  const setUp = [
    setting(`${name} ${register},`, word([code, 59], [layout, 52], [lane * LANE + start, 0])),
    setting(`${name}.shape ${register},`, word([N, 48], [C, 32], [H, 16], [W, 0])),
    ...(layout === 3
      ? [
          setting(`${name}.hwstride ${register},`, word([Sh, 32], [Sw, 0])),
          setting(`${name}.ncstride ${register},`, word([Sn, 32], [Sc, 0])),
        ]
      : []),
  ];
  const elementAt = ([n, c, h, w]): [number, number] => {
    if (!isLocal) return [start, n * Sn + c * Sc + h * Sh + w * Sw];
    return [((lane + c) % 32) * LANE + start, n * Sn + Math.floor((lane + c) / 32) * Sc + h * Sh + w * Sw];
  };
  const end = start + Math.ceil(((elementAt([N - 1, C - 1, H - 1, W - 1])[1] + 1) * type.bits) / 8);
  const spoil = ignoresShape
    ? [setting(`${name}.shape ${register},`, random.pick([0n, random.bits(64)]))]
    : [];
  return { dense, register, setUp, spoil, elementAt, end };
}

/** Writes the patterns of a placed tensor into an image of its memory. */
export function lay(image: Uint8Array, { dense, elementAt }: Placed, patterns: number[]) {
  const { bits } = dense.type;
  for (const [index, position] of positions(dense.shape).entries()) {
    const [address, element] = elementAt(position);
    const byte = address + Math.floor((element * bits) / 8);
    const pattern = patterns[index];
    if (bits > 4) for (let i = 0; i < bits / 8; i++) image[byte + i] = pattern >>> (8 * i);
    else if (element % 2 === 0) image[byte] = (image[byte] & 0xf0) | pattern;
    else image[byte] = (image[byte] & 0x0f) | (pattern << 4);
  }
}

/** A random use of an instruction. `setUp` sets the descriptors, and `use` ends in the instruction. */
export function stage(mnemonic: string, random: Random, isSmall = false) {
  const scene = new Scene(random, isSmall);
  const operands = MODELS[mnemonic](scene);
  const next = { ca: 1, ta: 8 + random.below(16), ga: random.below(4), local: 0, global: MAIN.start };
  const placed = new Map<Dense, Placed>();
  for (const dense of [...operands, ...Object.values(scene.controls)].filter((it) => it instanceof Dense)) {
    const { home } = dense;
    if (home === 'zero')
      placed.set(dense, { dense, register: 'ca0', setUp: [setting('cfgcr ca0,', random.bits(64))] });
    else if (home === 'constant') {
      const register = `ca${next.ca++}`;
      const value = word([dense.type.code, 59], [dense.upper, 32], [dense.before[0], 0]);
      placed.set(dense, { dense, register, setUp: [setting(`cfgcr ${register},`, value)] });
    } else {
      const register = home === 'local' ? `ta${next.ta++}` : `ga${next.ga++}`;
      placed.set(dense, place(random, dense, register, next[home] + random.below(20)));
      next[home] = placed.get(dense).end;
    }
  }
  const text = (operand) => placed.get(operand)?.register ?? operand;
  const all = [...placed.values()];
  const use = [
    ...all.flatMap(({ spoil = [] }) => spoil),
    ...Object.entries(scene.controls).map(([name, value]) =>
      value instanceof Dense ? `sg.cfg.${name} ${text(value)}` : setting(`cfg.${name}`, value),
    ),
    `sg.${mnemonic} ${operands.map(text).join(', ')}`,
  ];
  const inHome = (home) => all.filter(({ dense }) => dense.home === home);
  const setUp = all.flatMap((it) => it.setUp);
  return { scene, setUp, use, locals: inHome('local'), globals: inHome('global'), mainEnd: next.global };
}
