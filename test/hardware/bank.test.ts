/** Parameters and runtime coefficients over AXI4-Lite, and their C driver. */
import { expect, test } from "vitest";
import { explain, exportCoefficients, instantiate } from "../../compiler/index.ts";
import { project } from "../cli/volterrac.ts";
import { WARNINGS } from "../support/c.ts";
import { channelsOf, noise } from "../support/signals.ts";
import { specOf } from "../support/specs.ts";
import { needs, runTool } from "../support/workspace.ts";
import { emitted, lint, respond, simulate } from "./bench.ts";

const [CONTROL, STATUS, STRUCTURE, SCALING, VALUES] = [0, 4, 8, 12, 16];
const [OKAY, SLVERR] = [0, 2];
const FPGA = { type: "fpga" };
const KEYS = { coefficients: "runtime", iterations: 2, fullScale: { input: 1, output: 1 } };
const HEAT = { parameters: { heat: { range: [-1, 2], initial: 1.5 } } };
const HEATED = specOf("x[n] + 0.02 * heat * x[n-1] - 0.05 * x[n]^3", { ...KEYS, ...HEAT });
const TABLE = { envelopeTable: { end: 0.8, amAm: [0, 0.2, 0.39, 0.57, 0.73], amPm: [0, 0.5, 1.5, 3, 4] } };

const quiet = (spec, samples, seed) => noise(spec, samples, 0.3, seed).map((value) => Math.round(value * 2 ** 15));
const latencyOf = (spec, samplesPerClock = 1) => explain(spec, { ...FPGA, samplesPerClock }).hardware.latency;

test.for([
  ["terms", 1, specOf("x[n] + 0.02 * x[n-3] - 0.05 * x[n-1]^3", KEYS)],
  ["a cycle", 4, specOf("x[n] + 0.03 * bank * x[n-1]^2", { ...KEYS, parameters: { bank: { cycle: [1, -2, 0.5] } } })],
  ["a table", 2, specOf("", { ...KEYS, iterations: 1, mode: "pre", signal: "complex", kernels: [TABLE] })],
])("a set of %s takes over between two beats, at %i a clock", async ([, samplesPerClock, spec], context) => {
  needs(context, "iverilog", "verilator");
  const design = emitted(spec, { samplesPerClock });
  await lint(design);
  const { words } = exportCoefficients(spec, FPGA).fixed;
  const sets = [0, 1].map((turn) => words.map(({ low, high }, k) => ((k + turn) % 2 ? low : high)));
  const part = (seed) => quiet(spec, samplesPerClock * (latencyOf(spec, samplesPerClock) + 10), seed);
  const writes = (set) => set.map((value, k) => ({ write: VALUES + 4 * k, value }));
  const commit = { write: CONTROL, value: 1 };
  const [run, afterReset] = await simulate(design, samplesPerClock * channelsOf(spec), [
    ...writes(sets[0]),
    { send: part(1) },
    commit,
    { send: part(2) },
    ...writes(sets[1]),
    commit,
    { send: part(3) },
    { reset: true },
    { send: part(1) },
  ]);
  const model = instantiate(spec, FPGA);
  const expected = [undefined, ...sets].flatMap((set, k) => {
    if (set) model.load(set);
    return respond(model, part(k + 1));
  });
  expect(new Set(run.answers)).toEqual(new Set([OKAY]));
  expect(run.words.length).toBeGreaterThan(2 * part(1).length);
  expect(run.words).toEqual(expected.slice(0, run.words.length));
  expect(afterReset.words).toEqual(expected.slice(0, Math.max(1, afterReset.words.length)));
});

test("the registers read back, refuse what they cannot take, and show saturation", async (context) => {
  needs(context, "iverilog");
  const { structure, fixed } = exportCoefficients(HEATED, FPGA);
  const through = { send: quiet(HEATED, latencyOf(HEATED) + 10, 1) };
  const exchanges = [
    [{ read: STRUCTURE }, structure],
    [{ read: SCALING }, fixed.scaling],
    [{ write: VALUES, value: -5 }, OKAY],
    [{ write: VALUES, value: 6, bytes: 1 }, SLVERR],
    [{ write: STRUCTURE, value: 6 }, SLVERR],
    [{ read: VALUES }, -5],
    [through],
    [{ read: STATUS }, 0],
    [{ send: [32767, 32767, -32768, -32768] }],
    [through],
    [{ read: STATUS }, 1],
    [{ write: STATUS, value: 1 }, OKAY],
    [{ read: STATUS }, 0],
  ];
  const [{ reads, answers }] = await simulate(
    emitted(HEATED),
    1,
    exchanges.map(([step]) => step),
  );
  const expected = (kind) => exchanges.filter(([step]) => kind in step).map(([, said]) => said);
  expect({ reads, answers }).toEqual({ reads: expected("read"), answers: expected("write") });
});

const MAIN = `#include <stdio.h>
#include "probe_axi.h"
#include "unit.h"
int main(void) {
  uint32_t base[PROBE_AXI_WORDS / 4 + PROBE_COEFFICIENT_COUNT] = {0};
  const int32_t wild[PROBE_COEFFICIENT_COUNT] = {INT32_MIN};
  if (probe_axi_load(base, unit_coefficients) != PROBE_AXI_OTHER_MODULE) return 1;
  base[2] = PROBE_STRUCTURE;
  base[3] = PROBE_SCALING;
  if (probe_axi_load(base, wild) != PROBE_AXI_OUT_OF_RANGE || probe_axi_set_heat(base, INT32_MIN) != PROBE_AXI_OUT_OF_RANGE) return 2;
  if (probe_axi_load(base, unit_coefficients) || probe_axi_set_heat(base, (int32_t)(-0.5 * PROBE_AXI_HEAT_SCALE))) return 3;
  if (probe_axi_saturated(base)) return 4;
  probe_axi_commit(base);
  for (size_t k = 0; k < sizeof base / sizeof *base; k++) printf("%lu ", (unsigned long)base[k]);
  return 0;
}
`;

test("what the C driver writes of an exported set and a parameter reaches the stream", async (context) => {
  needs(context, "iverilog", "gcc");
  const unit = { ...HEATED, kernels: [{ expression: "1.1 * x[n] + 0.03 * heat * x[n-1] - 0.02 * x[n]^3" }] };
  const { folder, volterrac } = project({
    "probe.json": JSON.stringify(HEATED),
    "unit.json": JSON.stringify(unit),
    "main.c": MAIN,
  });
  await volterrac("compile", "probe.json", "--emit", "verilog", "--out", ".");
  await volterrac("export", "unit.json", "--for", "probe.json", "--type", "fpga", "--out", "unit.h");
  await runTool(folder, "gcc", ["-std=c99", ...WARNINGS, "main.c", "-o", "main"]);
  const written = (await runTool(folder, "./main", [])).trim().split(" ");
  const [commit, , , , ...values] = written.map((value, k) => ({ write: 4 * k, value: Number(value) }));
  const input = quiet(HEATED, latencyOf(HEATED) + 30, 1);
  const [{ words }] = await simulate(emitted(HEATED), 1, [...values, commit, { send: input }]);
  const model = instantiate(HEATED, FPGA);
  model.load(exportCoefficients(unit, { ...FPGA, structure: HEATED }).values);
  model.setParameter("heat", -0.5);
  expect(words).toEqual(respond(model, input).slice(0, Math.max(30, words.length)));
});

test("a module in which nothing can be set has only the stream's ports, and no driver", () => {
  const { files } = emitted(specOf("x[n] - 0.05 * x[n]^3"));
  expect(files.map(({ name }) => name)).toEqual(["probe.v"]);
  const ports = /^module probe \(([^]*?)\);/m
    .exec(files[0].content)[1]
    .match(/\b(a[a-z]+|[sm]_axi\w+)(?=,|\s*$|\s*\/\/)/gm);
  const stream = ["s", "m"].flatMap((side) => ["data", "valid", "ready"].map((part) => `${side}_axis_t${part}`));
  expect(ports).toEqual(["aclk", "aresetn", ...stream]);
});
