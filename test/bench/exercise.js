/**
 * Usage: node exercise.js MODULE CHANNELS SECONDS. Runs an emitted module for that much CPU time, and leaves its best
 * nanoseconds per sample in speed.json.
 */
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const SAMPLES = 256;
const [path, channels, seconds] = process.argv.slice(2);
const { default: Linearizer } = await import(pathToFileURL(path));
const linearizer = new Linearizer();
const input = Float64Array.from({ length: SAMPLES * channels }, (_, k) => 0.3 * Math.sin(k));
const output = new Float64Array(input.length);

let best = Infinity;
while (process.cpuUsage().user < 1e6 * seconds) {
  const start = performance.now();
  linearizer.process(input, output);
  best = Math.min(best, performance.now() - start);
}
writeFileSync("speed.json", JSON.stringify((1e6 * best) / SAMPLES));
