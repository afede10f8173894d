export { type Finish, packageVersion, runCommandLine } from './cli/command-line.ts';
export { print, printError } from './cli/output.ts';
