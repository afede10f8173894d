// Usage: node run-cases.mjs TARGET STYLE CASES ELF
// Runs cases on the built library as a property test would, checks each result, and prints the CPU
// time of one case in microseconds.
import { readFileSync } from 'node:fs';

const [target, style, count, path] = process.argv.slice(2);
const { createMachine, link } = await import(`../../packages/${target}/dist/index.js`);

const program = link([{ name: path, bytes: readFileSync(path) }]);
let machine = createMachine();
machine.load(program);
machine.call('add', 0, 0);
const snapshot = machine.snapshot();
const values = new Int32Array(64);

function check(actual, expected) {
  if (actual !== expected) throw new Error(`${style} gave ${actual}, not ${expected}`);
}

function add(i) {
  check(machine.callAs('i32', 'add', i, 7), i + 7);
}

function scale(i) {
  const buffer = machine.alloc(values.fill(i));
  machine.call('scale', buffer, values.length, 3);
  check(buffer.read().at(-1), 3 * i);
  return buffer;
}

function inNewMachine(i, options) {
  machine = createMachine(options);
  machine.load(program);
  scale(i);
}

const STYLES = {
  call: add,
  alloc: (i) => scale(i).free(),
  restore(i) {
    machine.restore(snapshot);
    scale(i);
  },
  load(i) {
    machine.load(program);
    scale(i);
  },
  keep: scale,
  createMachine: (i) => inNewMachine(i, {}),
  createSmallMachine: (i) => inNewMachine(i, { memory: 2 ** 24 }),
};

const start = process.cpuUsage();
for (let i = 0; i < Number(count); i++) STYLES[style](i);
const { user, system } = process.cpuUsage(start);
console.log((user + system) / Number(count));
