// Runs builds of the module beside this file under Node.js.
//
//   node run.mjs test MODULE FILE.dat...    the vector tests, then the files' cases
//   node run.mjs time PLAIN SIMD TEXT       some searches in both modules, in turns

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename } from "node:path";

/** @type {[pattern: string, ignoresCase: boolean][]} */
const SEARCHES = [
  ["[A-Z][a-z]+ing", false],
  ["[0-9]{4}", false],
  ["Sherlock|Holmes|Watson|Irene|Adler", false],
  ["Sherlock|Holmes|Watson|Irene|Adler", true],
  ["Sherlock Holmes", true],
];
// The first rounds also let Node.js optimise the code.
const ROUNDS = 200;

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {() => void} start
 * @property {(length: number) => number} push
 * @property {(ignoresCase: number) => void} prepare
 * @property {() => number} count_matches
 * @property {() => void} test_vectors
 * @property {() => void} test_cases
 */

/**
 * @param {string} path
 * @returns {Exports}
 */
function load(path) {
  /** @type {(address: number, length: number) => void} */
  const print = (address, length) => console.log(bytesAt(module, address, length).toString());
  const instance = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(path)), { env: { print } });
  const module = /** @type {Exports} */ (/** @type {unknown} */ (instance.exports));
  module.start();
  return module;
}

/**
 * @param {Exports} module
 * @param {number} address
 * @param {number} length
 * @returns {Buffer}
 */
function bytesAt(module, address, length) {
  return Buffer.from(module.memory.buffer, address >>> 0, length);
}

/**
 * @param {Exports} module
 * @param {Buffer[]} strings
 */
function push(module, ...strings) {
  for (const string of strings) string.copy(bytesAt(module, module.push(string.length), string.length));
}

/** @param {string[]} paths */
function test([path, ...files]) {
  const module = load(path);
  module.test_vectors();
  for (const file of files) {
    push(module, Buffer.from(basename(file)), readFileSync(file));
    module.test_cases();
  }
}

/** @param {string[]} paths */
function time([plain, simd, file]) {
  const [modules, text] = [[plain, simd].map(load), readFileSync(file)];
  console.log("| pattern | MB/s | with `simd128` | speed-up |\n|---|--:|--:|--:|");
  for (const [pattern, ignoresCase] of SEARCHES) {
    for (const module of modules) {
      push(module, Buffer.from(pattern), text);
      module.prepare(Number(ignoresCase));
    }
    const [expected, best] = [modules[0].count_matches(), [Infinity, Infinity]];
    for (let round = 0; round < ROUNDS; round++) {
      modules.forEach((module, index) => {
        const start = performance.now();
        assert.equal(module.count_matches(), expected);
        best[index] = Math.min(best[index], performance.now() - start);
      });
    }
    const name = `\`${pattern.replaceAll("|", "\\|")}\`${ignoresCase ? ", ignoring case" : ""}`;
    const speeds = best.map((milliseconds) => (text.length / milliseconds / 1e3).toFixed(0));
    console.log(`| ${name} | ${speeds.join(" | ")} | ${(best[0] / best[1]).toFixed(1)} |`);
  }
}

const [command, ...paths] = process.argv.slice(2);
if (command === "test" && paths.length > 0) {
  test(paths);
} else if (command === "time" && paths.length === 3) {
  time(paths);
} else {
  console.error("usage: run.mjs test MODULE FILE.dat... | run.mjs time PLAIN SIMD TEXT");
  process.exitCode = 2;
}
