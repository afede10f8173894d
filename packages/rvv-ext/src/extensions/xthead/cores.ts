const E = 'rv32imac_xtheade';
const E_F = 'rv32imafc_xtheade';
const E_FD = 'rv32imafdc_xtheade';
const WITH_DOUBLES = 'rv64imafdc_xtheadc';
const WITH_OLD_VECTORS = `${WITH_DOUBLES}_zfh_xtheadvector`;

/** The ISA of each XuanTie 900-series core, from table 4.1 of the XuanTie software guide. */
// biome-ignore format: a table
export const CORES = {
  e902: 'rv32ec_xtheadse',    e902m: 'rv32emc_xtheadse',
  e902t: 'rv32ec_xtheadse',   e902mt: 'rv32emc_xtheadse',
  e906: E,                    e906f: E_F,                 e906fd: E_FD,
  e906p: `${E}_zpn`,          e906fp: `${E_F}_zpn`,       e906fdp: `${E_FD}_zpn`,
  e907: E,                    e907f: E_F,                 e907fd: E_FD,
  e907p: `${E}_zpn`,          e907fp: `${E_F}_zpn`,       e907fdp: `${E_FD}_zpn`,
  c906: 'rv64imac_xtheadc',   c906fd: WITH_DOUBLES,       c906fdv: WITH_OLD_VECTORS,
  c908: WITH_DOUBLES,         c908v: 'rv64imafdcv_zfh_xtheadc',
  c910: WITH_DOUBLES,         c920: WITH_OLD_VECTORS,
  r910: WITH_DOUBLES,         r920: WITH_OLD_VECTORS,
} as const;

export type Core = keyof typeof CORES;
