/** `npm run bench`: prints volterrac's speed beside its peers, as Markdown. */
import { availableParallelism, loadavg } from "node:os";
import yargs from "yargs";
import { hideBin } from "yargs/helpers";
import { COMPILERS } from "./native.js";
import { FAUSTWASM_VERSION } from "./peers/faust-wasm.js";
import { buildsSection } from "./sections/builds.js";
import { cSection } from "./sections/c.js";
import { compilerSection } from "./sections/compiler.js";
import { firmwareSection } from "./sections/firmware.js";
import { frontierSection } from "./sections/frontier.js";
import { hardwareSection } from "./sections/hardware.js";
import { jsSection } from "./sections/js.js";
import { trackingSection } from "./sections/tracking.js";
import { figure, paragraph } from "./table.js";
import { CPU, versionOf } from "./tools.js";
import { CASES, SAMPLES, workloadOf } from "./workload.js";

const SECTIONS = {
  c: cSection,
  builds: buildsSection,
  js: jsSection,
  firmware: firmwareSection,
  compiler: compilerSection,
  frontier: frontierSection,
  tracking: trackingSection,
  hardware: hardwareSection,
};
const NEED_C = new Set(["c", "builds"]);
const WITHOUT_CASES = new Set(["compiler", "frontier", "tracking", "hardware"]);
const FULL = { rounds: 12, seconds: 0.025, runs: 3, v8Seconds: 3 };
const QUICK = { rounds: 3, seconds: 0.015, runs: 1, v8Seconds: 1.5 };

const flags = yargs(hideBin(process.argv))
  .scriptName("npm run bench --")
  .option("only", { array: true, choices: Object.keys(SECTIONS), describe: "The sections to run" })
  .option("case", {
    array: true,
    choices: CASES,
    describe: "The cases to run; alone, it leaves out `compiler`, `frontier`, `tracking` and `hardware`",
  })
  .option("quick", { type: "boolean", describe: "Fewer and shorter rounds" })
  .option("block-size", { type: "number", describe: "volterrac's block size, in place of its default" })
  .option("against", { type: "string", describe: "Another build's dist/cli/main.js, to time beside this one" })
  .version(false)
  .strict()
  .parseSync();

function printMethod({ rounds, seconds }) {
  const tools = ["gcc", "clang", "faust"].map((tool) => versionOf(tool) ?? `${tool} is missing and left out`);
  paragraph(`# Benchmark

- ${CPU}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)} at the start.
- Node ${process.versions.node}; ${tools.join("; ")}; faustwasm ${FAUSTWASM_VERSION}.
- Contenders take turns for ${rounds} rounds of ${1e3 * seconds} ms, in calls of ${figure(SAMPLES)} samples unless stated.
  A figure is the best batch of all rounds.
- Every output equals the generic evaluator's in f64, to 1e-11 of its peak in f64 and 1e-5 in f32.`);
}

async function main() {
  const effort = flags.quick ? QUICK : FULL;
  const names = flags.only ?? Object.keys(SECTIONS).filter((name) => !flags.case || !WITHOUT_CASES.has(name));
  const workloads = (flags.case ?? CASES).map(workloadOf);
  printMethod(effort);
  for (const name of names) {
    if (NEED_C.has(name) && COMPILERS.length === 0) paragraph(`Section \`${name}\` needs gcc or clang.`);
    else await SECTIONS[name](workloads, { effort, blockSize: flags.blockSize, against: flags.against });
  }
}

await main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
