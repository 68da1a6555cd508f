/** The tracker's error beside indirect learning, its instructions on a Cortex-M4F, and the price of the proof. */
import { join } from "node:path";
import { parse } from "yaml";
import { TRACK_RESULTS, check, compile, explain, fit, instantiate, instantiateTracker } from "../../../dist/index.js";
import { courseAgainst } from "../../../dist/lab/measure/closed-loop.js";
import { BOARD, BOARD_SOURCES, GCC, INSTRUCTIONS_PER_TICK, M4F, NEWLIB, QEMU } from "../../firmware/target.js";
import { emulate, initializer } from "../../firmware/target.js";
import { BLOCK, PATH, SCENARIOS, amplifier, driftOf, gaussian, runLoop, times, traffic } from "../drift.js";
import { ADAPTIVE, indirectLearner } from "../peers/adaptive.js";
import { figure, paragraph, progress, table } from "../table.js";
import { benchSource, built, versionOf } from "../tools.js";

/** The samples by which the tracker's feedback is late. */
const DELAY = 27;
/** The blocks that the Cortex-M4F replays, and those on which a baseline learns the cold amplifier. */
const REPLAYED = 16;
const TRAINING = 12;

/** The emitted TypeScript in f32. `log` gets the first blocks that the tracker sees. */
function emittedDevice(spec, log = []) {
  const [linearizer, tracker] = [instantiate, instantiateTracker].map((make) => make(spec, { type: "f32" }));
  const cable = new Float32Array(2 * (DELAY + BLOCK));
  return {
    process(wanted) {
      const drive = new Float32Array(wanted.length);
      linearizer.process(Float32Array.from(wanted), drive);
      return drive;
    },
    observe(drive, response) {
      cable.copyWithin(0, 2 * BLOCK).set(response, 2 * DELAY);
      const feedback = cable.slice(0, 2 * BLOCK);
      if (log.length < REPLAYED) log.push({ drive, feedback });
      if (TRACK_RESULTS[tracker.track(drive, feedback)] === "UPDATED") linearizer.load(tracker.values);
    },
  };
}

/** It has no delay, is told the path's gain and the amplifier's drift, and ends at `gain`. */
function baselineDevice(setting, limit, gain, training) {
  const { process, observe } = indirectLearner(setting, limit);
  const device = {
    process,
    observe(drive, feedback, heat) {
      const [re, im] = times(driftOf(heat), PATH);
      const scale = Math.hypot(...times(driftOf(1), PATH)) / (gain * (re * re + im * im));
      observe(drive, times(feedback, [scale * re, -scale * im]));
    },
  };
  runLoop({ warming: Infinity, snr: 60 }, training, device);
  return device;
}

async function costOf(spec, log) {
  const { multiplies, bytes } = explain(spec, { type: "f32" }).tracker;
  const counted = { multiplies: figure(multiplies), bytes: figure(bytes) };
  if (!versionOf(GCC) || !versionOf(QEMU)) return counted;
  const array = (name) =>
    `static const float ${name}[] = ${initializer(Float32Array.from(log.flatMap((block) => [...block[name]])))};\n`;
  const files = {
    ...BOARD,
    ...Object.fromEntries(
      compile(spec, { emit: ["c"], type: "f32" }).files.map(({ name, content }) => [name, content]),
    ),
    "tracking.c": benchSource("tracking.c"),
    "signal.h": `#define BLOCK ${BLOCK}\n#define BLOCKS ${log.length}\n${array("drive")}${array("feedback")}`,
  };
  const sources = ["tracking.c", "model.c", ...BOARD_SOURCES];
  const folder = await built(
    GCC,
    [...M4F.flags, "-O2", "-fno-math-errno", ...sources, ...NEWLIB, "-o", "bench.elf"],
    files,
  );
  const words = new Uint32Array(await emulate(M4F, join(folder, "bench.elf")));
  const counts = log.map((_, block) => (words[2 * block] * INSTRUCTIONS_PER_TICK) / BLOCK);
  const updates = counts.filter((_, block) => words[2 * block + 1]);
  return {
    ...counted,
    "instructions, blocks that update": figure(updates.reduce((sum, count) => sum + count, 0) / updates.length),
    "dearest block": figure(Math.max(...counts)),
  };
}

/** A default fit of the cold amplifier, and a certified one without and with the proof in its tracker. */
function fittedSpecs() {
  const [input, noise] = [traffic(12_000, 1), gaussian(2)];
  const output = amplifier()(input, 0).map((value) => value + 0.002 * noise());
  const [usual, certified] = [false, true].map((isCertified) => {
    progress("tracking: fit");
    return parse(
      fit(input, output, { signal: "complex", mode: "pre", track: true, name: "model", certified: isCertified }).spec,
    );
  });
  const withProof = (proof) => ({ ...certified, tracking: { ...certified.tracking, proof } });
  return { tracker: usual, "certified fit": withProof(false), "with the proof": withProof(true) };
}

const pair = ({ end, worst }) => `${end.toFixed(1)} / ${worst.toFixed(1)}`;

export async function trackingSection() {
  const specs = fittedSpecs();
  const signal = times(traffic(BLOCK * Math.max(...SCENARIOS.map(({ blocks }) => blocks)), 4), [0.98, 0]);
  const training = traffic(TRAINING * BLOCK, 5);
  const logs = Object.fromEntries(Object.keys(specs).map((name) => [name, []]));
  const rows = SCENARIOS.map((scenario) => {
    progress(`tracking: ${scenario.name}`);
    const wanted = signal.subarray(0, 2 * BLOCK * scenario.blocks).map(scenario.shape ?? ((value) => value));
    const scorers = [];
    const score = (device, latency = 0) => {
      scorers[latency] ??= courseAgainst(wanted.subarray(0, wanted.length - 2 * latency), "complex");
      const { errors, end, gain } = scorers[latency](runLoop(scenario, wanted, device).subarray(2 * latency));
      return { end, worst: Math.max(...errors.slice(scenario.settled)), gain: 10 ** (gain / 20) };
    };
    const ours = (name, isTracked = true) => {
      const device = emittedDevice(specs[name], logs[name]);
      return score(isTracked ? device : { process: device.process }, check(specs[name]).latency);
    };
    const own = Object.keys(specs).map((name) => [name, ours(name)]);
    const { gain } = own[0][1];
    const peers = Object.entries(ADAPTIVE).map(([name, settings]) => {
      const scores = settings.map((setting) => score(baselineDevice(setting, specs.tracker.limit, gain, training)));
      const best = (key) => Math.min(...scores.map((each) => each[key]));
      return [name, { end: best("end"), worst: best("worst") }];
    });
    const all = [["untracked", ours("tracker", false)], ...peers, ...own];
    return {
      "dB at the end / in the worst block": scenario.name,
      ...Object.fromEntries(all.map(([name, scores]) => [name, pair(scores)])),
      "gains of the last three": own.map(([, scores]) => figure(scores.gain)).join(", "),
    };
  });
  paragraph("## Tracking\n\nEach figure of a baseline is the best of all its settings.");
  table(rows);
  const costs = Object.entries(specs).map(async ([name, spec]) => ({
    "for each observed sample": name,
    ...(await costOf(spec, logs[name])),
  }));
  table(await Promise.all(costs));
}
