import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { check, simulate } from "../../compiler/index.ts";
import { signalOf } from "../../scripts/experiments.js";
import { EXAMPLES, GALLERY, readExample } from "../../scripts/gallery.js";
import { expectClose } from "../support/signals.ts";

const exampleNamed = (name) => GALLERY.find(({ fileName }) => fileName === `${name}.yaml`);

/** The decibels that a spec's comment states, where `pattern` has them in its group. */
const claimOf = ({ fileName }, pattern) => Number(pattern.exec(readExample(fileName))[1]);

const simulated = ({ fileName, type }, options) => simulate(readExample(fileName), { fileName, type, ...options });

function expectClaimedGain(example, options) {
  const { snr, nmse, warnings } = simulated(example, options);
  // A direct form has no SNR before its first step.
  expect(snr.at(-1) - (snr.length > 1 ? snr[0] : -nmse.before)).toBeGreaterThan(
    claimOf(example, /gains more than (\d+) dB of SNR/),
  );
  expect(warnings).toEqual([]);
}

test("the gallery has every example", () => {
  const specs = readdirSync(EXAMPLES).filter((name) => name.endsWith(".yaml"));
  expect(GALLERY.map(({ fileName }) => fileName).toSorted()).toEqual(specs.toSorted());
});

test.each(GALLERY)("$fileName in $type gains the SNR that it claims", (example) => expectClaimedGain(example));

test.each(GALLERY)("the index has the type and the verdict of $fileName", ({ fileName, type }) => {
  const row = readExample("README.md")
    .split("\n")
    .find((line) => line.startsWith(`| [${fileName}]`));
  const verdict = check(readExample(fileName)).certified ? "yes" : "no";
  expect(row.split("|").map((cell) => cell.trim())).toEqual(expect.arrayContaining([type, verdict]));
});

test.each([-40, 0, 60, 85])("the sensor keeps its claim at %d °C", (temperature) => {
  expectClaimedGain(exampleNamed("sensor"), { parameters: { temperature } });
});

test("the RF predistorter lowers the leakage into both neighbours as it claims", () => {
  const example = exampleNamed("rf");
  const { before, after } = simulated(example, { bandwidth: 20e6 }).acpr;
  const gain = Math.min(before.lower - after.lower, before.upper - after.upper);
  expect(gain).toBeGreaterThan(claimOf(example, /20 MHz channel by more than (\d+) dB/));
});

test("amplifier-input.csv is the paper's signal", () => {
  const [, ...rows] = readExample("amplifier-input.csv").trim().split("\n");
  expectClose(rows.map(Number), signalOf(0.75), 1e-12);
});

test("the woofer gains what it claims on a bass tone", () => {
  const input = Float64Array.from({ length: 6000 }, (_, n) => 0.7 * Math.sin((2 * Math.PI * 40 * n) / 48_000));
  expectClaimedGain(exampleNamed("woofer"), { input });
});
