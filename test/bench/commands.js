/** Whole commands that are hard on the compiler's algebra and bounds, and the default fit beside another build's. */
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { figure, paragraph, progress, table } from "./table.js";
import { fromRoot, run, writeFiles } from "./tools.js";

const OURS = fromRoot("dist/cli/main.js");
const CHANNELS = 16;
const SAMPLES = 16_384;
/** A tone near half the sample rate takes a long filter for the skew. */
const TONES = [0.0517, 0.1609, 0.2903, 0.45];
const CAPTURE = ["input", "output"].map((part) => fromRoot(`../shared/data/opendpd/APA_200MHz/train_${part}.csv`));

/** The kept response rings for 2,000 samples, under a gain that has no period. */
const RESONANCE = `
name: resonance
mode: pre
signal: complex
inputBound: 0.8
iterations: 1
method: pth-order
relaxation: auto
prune: 0.024
target: linear
kernels:
  - expression: x[n] + (0.007-0.0036j) * x[n-1]
    scale: 1 + 0.05 * sin(0.37 * n)
    before: { b: [0.00462], a: [1, -1.89156625, 0.9801] }
  - expression: -0.0103 * x[n] * abs(x[n]) - (0.0141+0.0072j) * x[n]^2
    before: { b: [0.00462], a: [1, -1.89156625, 0.9801] }
`;

/** A process inherits the peak memory of the one that forks it, so a small shell stands in between. */
export async function usageOf(folder, args, main = OURS) {
  const node = [process.execPath, "--import", pathToFileURL(fromRoot("test/bench/record-usage.js")).href];
  const start = performance.now();
  await run("sh", ["-c", '"$@"; exit $?', "sh", ...node, main, ...args], { cwd: folder }).catch((error) => {
    // For check, status 1 is a verdict.
    if (args[0] !== "check" || error.code !== 1) throw error;
  });
  const seconds = (performance.now() - start) / 1e3;
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(readFileSync(join(folder, "usage.json"), "utf8"));
  return { seconds, cpu: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

/** What a converter of 16 bits makes of a tone, as text. Each channel has its own gain, skew and offset. */
function converted(frequency) {
  const sampleAt = (_, n) => {
    const [gain, skew, offset] = [0.03, 0.02, 0.01].map((size, k) => size * Math.sin((k + 2) * (n % CHANNELS) ** 2));
    const v = 0.9 * Math.sin(2 * Math.PI * frequency * (n + skew) + 1);
    return Math.round(2 ** 15 * ((1 + gain) * (v + 0.004 * v ** 2 - 0.02 * v ** 3) + offset)) / 2 ** 15;
  };
  return `${Array.from({ length: SAMPLES }, sampleAt).join("\n")}\n`;
}

/** The builds take turns, so that a busy machine slows both. */
async function rowOf(folder, [command, args], builds, runs) {
  progress(command);
  const results = builds.map(() => []);
  for (let round = 0; round < runs; round++) {
    for (const [k, main] of builds.entries()) results[k].push(await usageOf(folder, args, main));
  }
  const [ours, other] = results.map((all) => all.toSorted((a, b) => a.seconds - b.seconds)[0]);
  return {
    command,
    time: figure(ours.seconds, " s"),
    "CPU time": figure(ours.cpu, " s"),
    ...(other && {
      "the other build's time": figure(other.seconds, " s"),
      "its CPU time": figure(other.cpu, " s"),
      "ratio of CPU times": figure(ours.cpu / other.cpu, "×"),
    }),
  };
}

/** `against` is the script of another build's command. */
export async function printCommands(folder, runs, against) {
  const tones = Object.fromEntries(TONES.map((frequency, k) => [`tone${k}.csv`, converted(frequency)]));
  writeFiles(folder, { ...tones, "other.csv": converted(0.2117), "resonance.yaml": RESONANCE });
  await usageOf(folder, ["calibrate", ...Object.keys(tones), "--period", String(CHANNELS), "--out", "adc.yaml"]);
  const [hasOther, hasCapture] = [against !== undefined && existsSync(against), CAPTURE.every(existsSync)];
  const commands = [
    [
      `\`run\` of ${figure(SAMPLES)} samples, a converter of ${CHANNELS} channels`,
      ["run", "adc.yaml", "other.csv", "--out", "out.csv"],
    ],
    ["`check` of a resonance under a varying gain", ["check", "resonance.yaml"]],
    ...(hasCapture ? [["the default `fit` of APA_200MHz", ["fit", ...CAPTURE, "--out", "fit.yaml", "--force"]]] : []),
  ];
  const rows = [];
  for (const command of commands)
    rows.push(await rowOf(folder, command, hasOther ? [OURS, resolve(against)] : [OURS], runs));
  table(rows);
  if (!hasCapture) paragraph("The fit is left out: it needs OpenDPD's APA_200MHz in ../shared/data/opendpd.");
  if (!hasOther) paragraph("No other build is compared: `--against` names its dist/cli/main.js.");
}
