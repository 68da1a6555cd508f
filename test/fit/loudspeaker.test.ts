import { expect, test } from "vitest";
import { fit, run } from "../../compiler/index.ts";
import { driverOf, thdThrough } from "../reference/driver.ts";
import { uniform } from "../support/signals.ts";
import { filter } from "./systems.ts";

const RATE = 8000;
/** In a closed box, with curves that are no polynomials. */
const FIGURES = { volts: 12, Re: 4, Le: 1e-3, Bl: 8, Mms: 0.03, Kms: 2000, Rms: 2, box: 1 };
const CURVES = {
  bl: (mm) => 1 / (1 + ((mm - 0.5) / 9) ** 2),
  kms: (mm) => Math.cosh(mm / 5) + 0.02 * mm,
  le: (mm) => 1 - 0.3 * Math.tanh(mm / 10),
};

test("a driver is found from a sweep, through a microphone and a reflection", () => {
  const driver = driverOf({ ...FIGURES, ...CURVES }, RATE);
  const sweep = Float64Array.from({ length: 14_000 }, (_, n) =>
    n < 12_000 ? 0.8 * Math.sin(((2 * Math.PI * 15) / RATE) * 2500 * Math.expm1(n / 2500)) : 0,
  );
  const room = [...Array(20).fill(0), 1, ...Array(30).fill(0), 0.4];
  const draw = uniform(1);
  const heard = filter(room, [1], filter([1, -1], [1, -0.97], driver(sweep))).map((value) => value + 3e-4 * draw());
  const { loudspeaker, spec, multiplies, latency } = fit(sweep, heard, { mode: "pre", sampleRate: RATE });

  const { Re, Bl, Mms, Kms, Rms, box } = FIGURES;
  const w = Math.sqrt((Kms * (1 + box)) / Mms);
  expect((2 * Math.PI * RATE * loudspeaker.resonance) / w).toBeCloseTo(1, 1);
  expect(loudspeaker.q).toBeCloseTo((w * Mms) / (Rms + Bl ** 2 / Re), 1);
  expect(multiplies).toBeLessThanOrEqual(200);
  expect(latency).toBe(0);

  const corrected = (x) => driver(run(spec, x, { type: "f32" }).output);
  const { peak, tones } = loudspeaker.thd;
  const [before, after] = [driver, corrected].map((system) => thdThrough(system, 30, peak, RATE));
  expect(Math.abs(tones[0].before - before)).toBeLessThan(1);
  expect(after).toBeLessThan(before - 20);
});
