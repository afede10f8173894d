/** The encoding classes of the manual's decode tables, which say what words a group of forms can hold. */
export const CLASSES = {
  dataImmediate: '... 100 .*26',
  dataRegister: '.... 101 .*25',
  branchAndSystem: '... 101 .*26',
  reserved: '0 .. 0000 .*25',
  loadStore: '.... 1 . 0 .*25',
  exclusive: '.. 001000 .*24',
  atomic: '.. 111000 .. 1 .*9 00 .*10',
  structures: '0 . 00110 .*25',
  /** Scalar floating point, and all AdvSIMD data processing. */
  vector: '.... 111 .*25',
  threeRegister: '0 ... 1110 .*13 1 .*10',
  threeDifferent: '0 ... 1110 .. 1 .*9 00 .*10',
  twoRegisterAndAcross: '0 ... 1110 .. 1 .*9 10 .*10',
  byElement: '0 ... 1111 .*13 0 .*10',
  shiftOrImmediate: '0 ... 1111 0 .*12 1 .*10',
  copyAndPermute: '0 ... 1110 .. 0 .*5 0 .*15',
  sve: '... 0010 .*25',
  sme: '1 .. 0000 .*25',
} as const;
