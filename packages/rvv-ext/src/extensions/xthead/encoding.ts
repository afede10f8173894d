/** Every XThead scalar instruction has this opcode. */
export const CUSTOM_0 = '0001011';
