/** The Verilog gives the bits of the type fpga, whatever the stalls, the resets and the samples a clock. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { check, explain, instantiate } from "../../compiler/index.ts";
import { readExample } from "../../scripts/gallery.js";
import { runs } from "../support/fuzz.ts";
import { literalOutput } from "../support/job.ts";
import { channelsOf, noise, snr, uniform } from "../support/signals.ts";
import { specOf, specs, withStart, withTables } from "../support/specs.ts";
import { needs, runTool } from "../support/workspace.ts";
import { emitted, lint, respond, simulate } from "./bench.ts";
import { mappedIn, yosysArguments } from "./yosys.js";

const ONE = 2 ** 15;
const SAMPLES = 96;
/** In dB against the equations, on noise at 0.4 of full scale. 16 bits give about 85, and a wrong term leaves far less. */
const LEAST_SNR = 60;

const example = (name) => parse(readExample(`${name}.yaml`));
const MP = parse(readFileSync(new URL("mp.yaml", import.meta.url), "utf8"));
const SMALL = specOf("x[n] + 0.0731 * x[n-1] - 0.0517 * x[n]^3", { iterations: 2 });

/** The reference reads no shorthand, such as `orders: odd` or a designed filter. f64 stands in for it on the examples. */
function inDoubles({ spec, input }) {
  const samples = Float64Array.from(input);
  instantiate(spec).process(samples, samples);
  return [...samples];
}

/** Gives the SNR of the simulated output against `exactly`. */
async function expectSameBits(spec, samplesPerClock, exactly) {
  const design = emitted(spec, { samplesPerClock });
  await lint(design);
  const width = samplesPerClock * channelsOf(spec);
  const { latency } = explain(spec, { type: "fpga", samplesPerClock }).hardware;
  const { fullScale, centre = { input: 0, output: 0 } } = check(spec, { type: "fpga" }).fixed;
  const peak = 0.4 * fullScale.input;
  const usual = noise(spec, SAMPLES, peak).map((value) => Math.round((ONE * value) / fullScale.input));
  const draw = uniform(7);
  const wild = (beats) =>
    Array.from({ length: beats * width }, (_, k) => (k % 3 ? Math.floor(ONE * draw()) : draw() < 0 ? -ONE : ONE - 1));
  const [before, after] = [wild(latency + 9), wild(latency + 24)];

  // The reset lasts one clock, and finds the pipeline full.
  const steps = [
    { send: before, stalls: 0 },
    { reset: true },
    { send: usual, stalls: 40 },
    { send: after, stalls: 10 },
  ];
  const [first, second] = await simulate(design, width, steps);
  const context = `${samplesPerClock} a clock of ${JSON.stringify(spec).slice(0, 2000)}`;
  const model = (words) => respond(instantiate(spec, { type: "fpga" }), words);
  expect(first.clocks, context).toEqual(Array.from({ length: 9 }, (_, k) => latency + k));
  expect(first.words, context).toEqual(model(before).slice(0, first.words.length));
  expect(second.words.length, context).toBeGreaterThanOrEqual(usual.length + 24 * width);
  expect(second.words, context).toEqual(model([...usual, ...after]).slice(0, second.words.length));

  const real = (words, side) => words.map((word) => centre[side] + (word * fullScale[side]) / ONE);
  const wanted = exactly({ spec, input: real(usual, "input") });
  return snr(real(second.words.slice(0, usual.length), "output"), wanted);
}

describe("equals the model, and passes the linter", () => {
  test.for([
    ["a memory polynomial", 2, MP],
    ["amplifier", 4, example("amplifier")],
    ["a cubic", 8, SMALL],
    ["predistorter", 1, example("predistorter")],
    ["rf", 1, example("rf")],
    ["adc", 1, example("adc")],
    ["sensor", 1, example("sensor")],
  ])("%s at %i a clock", async ([, samplesPerClock, spec], context) => {
    needs(context, "iverilog", "verilator");
    expect(await expectSameBits(spec, samplesPerClock, inDoubles)).toBeGreaterThan(LEAST_SNR);
  });

  const plain = specs({ variations: ["never", "periodically"], targetKinds: ["gain"], maxDelay: 9, maxOrder: 3 });
  const drawn = fc.sample(fc.oneof(plain, withTables(plain), withStart(plain)), runs(4));
  test.for(drawn.map((spec, k) => [k, [2, 1, 4][k % 3], spec]))(
    "drawn spec %i at %i a clock",
    async ([, samplesPerClock, spec], context) => {
      needs(context, "iverilog", "verilator");
      const short = { ...spec, iterations: Math.min(spec.iterations, 2) };
      expect(await expectSameBits(short, samplesPerClock, literalOutput)).toBeGreaterThan(LEAST_SNR);
    },
  );
});

test.for([
  ["sensor", 4, { ...example("sensor"), iterations: 1 }],
  ["probe", 1, { ...SMALL, signal: "complex", iterations: 1 }],
])(
  "the testbench of %s at %i a clock passes, and fails another module",
  async ([name, samplesPerClock, spec], context) => {
    needs(context, "iverilog");
    const { folder } = emitted(spec, { samplesPerClock, selftest: true });
    const other = emitted({ ...spec, fullScale: { input: 1, output: 2.001 } }, { samplesPerClock });
    const verdict = async (place) => {
      await runTool(folder, "iverilog", ["-g2005", "-o", "selftest", `${name}_selftest.v`, `${place}/${name}.v`]);
      return runTool(folder, "vvp", ["-n", "selftest"]);
    };
    expect(await verdict(folder)).toMatch(/^PASS/);
    expect(await verdict(other.folder)).toMatch(/^FAIL/m);
  },
);

test("explain counts the slices that yosys maps, and no fewer registers", async (context) => {
  needs(context, "yosys");
  const { folder, name } = emitted(SMALL);
  await runTool(folder, "yosys", yosysArguments(name));
  const { slices, flipFlops } = mappedIn(folder);
  expect(slices).toBeGreaterThan(0);
  const { hardware } = explain(SMALL, { type: "fpga" });
  expect(hardware.slices).toBe(slices);
  expect(hardware.registerBits).toBeGreaterThan(flipFlops);
});
