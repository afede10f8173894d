export { addCompileFlags, addRunFlags } from './cli/flags.ts';
export { compileC, type RunCOptions, runC } from './cli/run.ts';
