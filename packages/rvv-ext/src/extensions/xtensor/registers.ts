import { hex, memoryRegister, type Register, tabulate } from '@lanewise/toolkit/isa';
import { formatShape, LANE_BYTES, LANES } from './geometry.ts';
import { typeOfCode } from './types.ts';
import {
  CONTROLS,
  FIRST_GLOBAL,
  FIRST_LOCAL,
  PARTS,
  REGISTER_COUNT,
  registerName,
  type TensorUnit,
} from './unit.ts';
import { GLOBAL_TENSOR, LAYOUTS, LOCAL_TENSOR, SHAPE, STRIDE_PAIR, unpack } from './words.ts';

function describeTensor(register: number, bytes: Uint8Array): string {
  const [config, shape, hwStride, ncStride] = new BigUint64Array(bytes.slice().buffer);
  const { type, layout, address } = unpack(register < FIRST_GLOBAL ? LOCAL_TENSOR : GLOBAL_TENSOR, config);
  const strides = [ncStride, hwStride].flatMap((word) => Object.values(unpack(STRIDE_PAIR, word)));
  const arrangement = LAYOUTS[layout] === 'free' ? `strides ${formatShape(strides)}` : LAYOUTS[layout];
  const sizes = formatShape(Object.values(unpack(SHAPE, shape)));
  return `${typeOfCode(type)?.name ?? 'reserved type'} ${sizes} at ${hex(address)}, ${arrangement ?? 'reserved layout'}`;
}

/** Descriptors by name, control words as `cfg.pad` and so on, and local memory as `lane0` to `lane31`. */
export function tensorRegisters(unit: TensorUnit): Register[] {
  const { linear } = unit.hart.memory;
  const descriptors = tabulate(REGISTER_COUNT, (register): Register => {
    const [name, offset] = [registerName(register), unit.descriptorOffset(register)];
    if (register < FIRST_LOCAL) return memoryRegister(name, linear, offset, 8);
    const display = (bytes: Uint8Array): string => describeTensor(register, bytes);
    return { ...memoryRegister(name, linear, offset, 8 * PARTS.length), display };
  });
  const controls = CONTROLS.filter((name) => name !== 'count').map((name) =>
    memoryRegister(`cfg.${name}`, linear, unit.controlOffset(name), 8),
  );
  // Listing the lanes would have every traced instruction copy 4 MiB.
  const lanes = tabulate(LANES, (lane) => ({
    ...memoryRegister(`lane${lane}`, linear, unit.layout.local + lane * LANE_BYTES, LANE_BYTES),
    isListed: () => false,
  }));
  return [...descriptors.slice(1), ...controls, ...lanes];
}
