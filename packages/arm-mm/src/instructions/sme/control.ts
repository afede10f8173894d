import { u8 } from '@lanewise/numerics';
import { Names, numberedNames, type Operand, readInteger, writeInteger } from '@lanewise/toolkit/isa';
import { i32, v128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { MODE, STATE, ZT0_BYTES } from '../../state.ts';
import { type ArmForm, alias, binary, INPUT_ONLY, instruction } from '../define.ts';
import { indices, SEGMENT_BYTES, ZERO } from '../simd/shuffles.ts';
import { illegalWithoutZa, SLICE_SELECT, selected } from './define.ts';
import { offsetRange } from './vector-groups.ts';

const SWITCHES = [
  { operand: '', field: 'svcrsmza', bits: MODE.streaming | MODE.za, what: 'streaming mode and ZA' },
  { operand: ' sm', field: 'svcrsm', bits: MODE.streaming, what: 'streaming mode' },
  { operand: ' za', field: 'svcrza', bits: MODE.za, what: 'ZA' },
];

function modeSwitches(turnsOn: boolean): ArmForm[] {
  return SWITCHES.flatMap(({ operand, field, bits, what }) => {
    const pattern = `1101010100 0 00 011 0100 0 ${binary(bits, 2)} ${Number(turnsOn)} 011 11111`;
    return [
      instruction(`${turnsOn ? 'smstart' : 'smstop'}${operand}`, pattern, {
        feature: 'sme',
        summary: `Turn ${what} ${turnsOn ? 'on' : 'off'}`,
        run(cpu) {
          cpu.svcr = turnsOn ? cpu.svcr | bits : cpu.svcr & ~bits;
        },
      }),
      alias(`msr ${field}, #${Number(turnsOn)}`, pattern, INPUT_ONLY),
    ];
  });
}

/** There are as many tiles of a size as its elements have bytes. */
const TILE_COUNTS = { b: 1, h: 2, s: 4, d: 8 };
const TILE_NAMES = new Names('a tile', numberedNames('za', 8));

/** A tile as a set of the eight 64-bit tiles, with which it shares rows. */
function tileMask(tile: number, tileCount: number): number {
  return (0xff / (2 ** tileCount - 1)) << tile;
}

const TILE_LIST: Operand = {
  parse(parser) {
    const at = parser.skipBlanks();
    if (!parser.expect('{')) return false;
    if (parser.accept('}')) return parser.set('mask', 0, at);
    if (parser.accept('za')) return parser.expect('}') && parser.set('mask', 0xff, at);
    let mask = 0;
    do {
      const tileAt = parser.skipBlanks();
      const tile = TILE_NAMES.parse(parser);
      const size =
        tile === undefined ? undefined : Object.entries(TILE_COUNTS).find(([T]) => parser.expect(`.${T}`));
      if (tile === undefined || !size) return false;
      const [T, count] = size;
      if (tile < count) mask |= tileMask(tile, count);
      else parser.reject(`the last .${T} tile is za${count - 1}`, tileAt);
    } while (parser.accept(','));
    return parser.expect('}') && parser.set('mask', mask, at);
  },
  print({ mask }) {
    if (mask === 0xff) return '{za}';
    const tilesIn = (count: number): number[] =>
      [...Array(count).keys()].filter((tile) => (mask & tileMask(tile, count)) === tileMask(tile, count));
    const makesMask = (count: number): boolean =>
      tilesIn(count).reduce((all, tile) => all | tileMask(tile, count), 0) === mask;
    const [T, count] = Object.entries(TILE_COUNTS).find(([, tiles]) => makesMask(tiles)) ?? ['d', 8];
    return `{${tilesIn(count)
      .map((tile) => `za${tile}.${T}`)
      .join(', ')}}`;
  },
};

/** Saving and restoring ZA and ZT0 needs no streaming mode. */
function spills(isStore: number): ArmForm[] {
  const [name, verb, access] = isStore
    ? (['str', 'Store', 'write'] as const)
    : (['ldr', 'Load', 'read'] as const);
  const copy = (cpu: ArmCpu, state: number, address: bigint, bytes: number): void => {
    const memory = cpu.locate(address, bytes, access);
    const [to, from] = isStore ? [memory, state] : [state, memory];
    cpu.memory.linear.copyWithin(to, from, from + bytes);
  };
  return [
    instruction(
      `${name} za[<Ws>, <slice>], [<Xn|SP>{, #<offset>, mul vl}]`,
      `11100001 00${isStore} 000000 ss 000 nnnnn 0 offset[3:0]`,
      {
        feature: 'sme',
        summary: `${verb} one vector of ZA`,
        illegalIn: illegalWithoutZa,
        operands: { Ws: SLICE_SELECT, slice: offsetRange(1) },
        run(cpu, { s, n, offset }) {
          const { za } = cpu;
          copy(
            cpu,
            za.offsetOf(selected(cpu, s, offset, za.count)),
            cpu.xOrSp(n) + BigInt(offset * za.bytes),
            za.bytes,
          );
        },
      },
    ),
    instruction(`${name} zt0, [<Xn|SP>]`, `11100001 00${isStore} 11111 100000 nnnnn 00000`, {
      feature: 'sme2',
      summary: `${verb} ZT0`,
      illegalIn: illegalWithoutZa,
      run: (cpu, { n }) => copy(cpu, STATE.zt0, cpu.xOrSp(n), ZT0_BYTES),
    }),
  ];
}

const ZT0_LIST: Operand = {
  parse: (parser) => parser.expect('{') && parser.expect('zt0') && parser.expect('}'),
  print: () => '{ zt0 }',
};

function tableMoves(): ArmForm[] {
  const shared = { feature: 'sme2', illegalIn: illegalWithoutZa } as const;
  const pattern = (toTable: number): string => `11000000 010011${toTable}0 0 offset[5:3] 0011111 ttttt`;
  return [
    instruction('movt <Xt>, zt0[<offset>]', pattern(0), {
      ...shared,
      summary: 'Move 8 bytes from ZT0',
      run: (cpu, { t, offset }) => cpu.setX(t, readInteger(cpu.memory, STATE.zt0 + offset, 8)),
    }),
    instruction('movt zt0[<offset>], <Xt>', pattern(1), {
      ...shared,
      summary: 'Move 8 bytes to ZT0',
      run: (cpu, { t, offset }) => writeInteger(cpu.memory, STATE.zt0 + offset, 8, cpu.x(t)),
    }),
  ];
}

export function controlInstructions(): ArmForm[] {
  return [
    ...spills(0),
    ...spills(1),
    ...tableMoves(),
    instruction('zero <table>', '11000000 01001000 00000000 00000001', {
      feature: 'sme2',
      summary: 'Zero ZT0',
      illegalIn: illegalWithoutZa,
      operands: { table: ZT0_LIST },
      run: (cpu) => void cpu.memory.linear.fill(0, STATE.zt0, STATE.zt0 + ZT0_BYTES),
    }),
    ...modeSwitches(true),
    ...modeSwitches(false),
    instruction('zero <tiles>', '11000000 00001000 00000000 mask[7:0]', {
      feature: 'sme',
      summary: 'Zero a list of ZA tiles',
      illegalIn: illegalWithoutZa,
      operands: { tiles: TILE_LIST },
      run({ za }, { mask }) {
        for (let row = 0; row < za.count; row++) if (mask & (1 << (row % 8))) za.lanes(row, u8).fill(0);
      },
      translate(t, { mask }) {
        const rowBytes = t.config.svl / 8;
        const tiles = indices(TILE_COUNTS.d).filter((tile) => mask & (1 << tile));
        t.repeat(rowBytes ** 2, TILE_COUNTS.d * rowBytes, (rows) =>
          t.repeat(rowBytes, SEGMENT_BYTES, (at) => {
            for (const tile of tiles)
              t.store(v128.store(i32.add(rows, at), STATE.za + tile * rowBytes, ZERO));
          }),
        );
      },
    }),
  ];
}
