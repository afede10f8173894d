import { compileFiles } from '@lanewise/cc/node';

const options = { includeFolders: ['include'], defines: { TAPS: '16' } };
const machine = (await compileFiles({}, ['fir.c', 'main.cpp'], options)).createMachine();
try {
  machine.call('dot', 8, machine.alloc(new Int32Array(1)), 1);
} catch (error) {
  console.log(error.message);
}
