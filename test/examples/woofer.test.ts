import { expect, test } from "vitest";
import { parse } from "yaml";
import { run } from "../../compiler/index.ts";
import { readExample } from "../../scripts/gallery.js";
import { driverOf, thdThrough } from "../reference/driver.ts";

const text = readExample("woofer.yaml");
const { parameters, inputBound } = parse(text);
const { fs, Qms, Mms } = parameters;
const curve = (name) => (mm) => 1 + parameters[`${name}1`] * mm + parameters[`${name}2`] * mm ** 2;
const figures = {
  ...parameters,
  Kms: Mms * (2 * Math.PI * fs) ** 2,
  Rms: (Mms * 2 * Math.PI * fs) / Qms,
  bl: curve("bl"),
  kms: curve("kms"),
  le: curve("le"),
};

test.each([48_000, 96_000])("the woofer gains what it claims on its state equations, in f32 at %d Hz", (rate) => {
  const driver = driverOf(figures, rate);
  const corrected = (x) => driver(run(text.replace("48000", rate), x, { type: "f32" }).output);
  for (const frequency of [30, 60]) {
    const [before, after] = [driver, corrected].map((system) => thdThrough(system, frequency, inputBound, rate));
    expect(before - after).toBeGreaterThan(Number(/by more than (\d+) dB/.exec(text)[1]));
  }
});
