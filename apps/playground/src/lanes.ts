// The ways to read bytes as lanes: toolkit's element types, and hex.

import type { ElementType } from '@lanewise/toolkit';
import { bytesToHex, ELEMENT_TYPES, elementBytes, formatLanes, isElementType } from '@lanewise/toolkit/isa';

const HEX_BYTES = { x8: 1, x16: 2, x32: 4, x64: 8 } as const;

type HexType = keyof typeof HEX_BYTES;

export type LaneType = ElementType | HexType;

export const LANE_TYPES: readonly LaneType[] = [...ELEMENT_TYPES, ...(Object.keys(HEX_BYTES) as HexType[])];

export function isLaneType(name: unknown): name is LaneType {
  return LANE_TYPES.includes(name as LaneType);
}

export function laneBytes(type: LaneType): number {
  return isElementType(type) ? elementBytes(type) : HEX_BYTES[type];
}

/** Each lane as text, lowest first. Bytes that do not fill a last lane are shown in hex. */
export function laneTexts(bytes: Uint8Array, type: LaneType): string[] {
  const size = laneBytes(type);
  const count = Math.floor(bytes.length / size);
  const whole = bytes.subarray(0, count * size);
  const texts = isElementType(type)
    ? formatLanes(whole, type)
    : Array.from({ length: count }, (_, lane) => hexDigits(whole.subarray(lane * size, (lane + 1) * size)));
  return whole.length === bytes.length ? texts : [...texts, `0x${hexDigits(bytes.subarray(whole.length))}`];
}

/** The digits of a little-endian value, highest first. */
function hexDigits(bytes: Uint8Array): string {
  return bytesToHex(bytes.toReversed());
}
