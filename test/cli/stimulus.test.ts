import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stimulus } from "../../compiler/lab/stimulus/index.ts";
import { project } from "./volterrac.ts";

/** The magnitude at a bin, by the definition. */
function lineAt({ waveform, samples, signal }, bin) {
  let [re, im] = [0, 0];
  for (let n = 0; n < samples; n++) {
    const [i, q] = signal === "real" ? [waveform[n], 0] : [waveform[2 * n], waveform[2 * n + 1]];
    const angle = (2 * Math.PI * bin * n) / samples;
    re += i * Math.cos(angle) + q * Math.sin(angle);
    im += q * Math.cos(angle) - i * Math.sin(angle);
  }
  return Math.hypot(re, im) / samples;
}

test.each([
  ["noise", 1000, 7],
  ["noise", 1024, 14],
  ["carrier", 1001, 6],
])("%s of %i samples has a crest of %i dB, and nothing outside its band", (kind, samples, crest) => {
  const made = stimulus(kind, { peak: 0.5, samples, crest, band: [100, 300], sampleRate: samples });
  expect(20 * Math.log10(0.5 / (Math.hypot(...made.waveform) / Math.sqrt(samples)))).toBeCloseTo(crest, 1);
  for (const bin of [0, 99, 301, 450]) expect(lineAt(made, bin)).toBeLessThan(1e-12);
  expect(lineAt(made, 200)).toBeGreaterThan(1e-4);
});

test("a tone is coherent, and leaves a simple fraction of the rate", () => {
  const made = stimulus("tone", { peak: 1, samples: 4096, frequency: 0.25 });
  expect(Math.abs(made.cycles[0] - 1024)).toBeGreaterThanOrEqual(12);
  expect(made.frequencies[0]).toBeCloseTo(0.25, 2);
  expect(lineAt(made, made.cycles[0])).toBeCloseTo(0.5, 9);
});

test("a sweep has the cycles of an exponential one, and ends in silence", () => {
  const { waveform, tail } = stimulus("sweep", { peak: 1, samples: 8000, band: [0.01, 0.1] });
  const rises = waveform.filter((value, n) => value > 0 && waveform[n - 1] <= 0).length;
  expect(rises).toBe(Math.ceil((7000 * 0.09) / Math.log(10)));
  expect(waveform.slice(-tail).every((value) => value === 0)).toBe(true);
});

test("the command names a bad band, and replaces no other signal", async () => {
  const { volterrac } = project();
  const noise = (...more) => volterrac("stimulus", "noise", "--peak", "1", "--samples", "512", "-o", "x.wav", ...more);
  expect((await noise("--band", "20,2000")).stderr).toContain("give --sample-rate");
  expect((await noise()).stdout).toContain("volterrac fit x.wav");
  expect((await noise("--seed", "2")).stderr).toContain("--force");
});

test("a copied example finds its board and the package, and keeps edits", async () => {
  const { volterrac, folder, read } = project();
  expect((await volterrac("init", "--example", "nothing")).stderr).toContain("firmware, loudspeaker");
  await volterrac("init", "--example", "tracking");
  const paths = [...read("tracking/CMakeLists.txt").matchAll(/SOURCE_DIR\}\/([^"]+)/g)].map(([, path]) => path);
  expect(existsSync(join(folder, "tracking", paths[0], "cmake/volterrac-config.cmake"))).toBe(true);
  expect(existsSync(join(folder, "tracking", paths[1], "startup.c"))).toBe(true);
  writeFileSync(join(folder, "tracking/main.c"), "mine");
  expect((await volterrac("init", "--example", "tracking")).status).toBe(2);
  expect(read("tracking/main.c")).toBe("mine");
});
