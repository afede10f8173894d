import { u8 } from '@lanewise/numerics';
import { Names, numberedNames, type Operand } from '@lanewise/toolkit';
import { MODE } from '../../state.ts';
import { type ArmForm, alias, binary, INPUT_ONLY, instruction } from '../define.ts';
import { illegalWithoutZa } from './define.ts';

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

export function controlInstructions(): ArmForm[] {
  return [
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
    }),
  ];
}
