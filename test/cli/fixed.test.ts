import { expect, test } from "vitest";
import { AMPLIFIER, project, specWith } from "./volterrac.ts";

test("check --type reports the full scales, the formats and the error", async () => {
  const { volterrac, json } = project();
  const { fixed } = await json("check", AMPLIFIER, "--type", "q15");
  const { status, stdout, stderr } = await volterrac("check", AMPLIFIER, "--type", "q15");
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(new RegExp(`input full scale +${fixed.fullScale.input}\n`));
  expect(stdout).toContain(`${fixed.snr.toFixed(1)} dB`);
  expect(stdout).toMatch(new RegExp(`all +x +${fixed.formats[0].fractionBits} `));
});

test("check --type warns of a short word on standard error", async () => {
  const { volterrac } = project({ "faint.json": specWith({ kernels: [{ expression: "x[n] + 1e-6 * x[n]^3" }] }) });
  expect((await volterrac("check", "faint.json", "--type", "q15")).stderr).toMatch(/^warning: q15 is too short/);
});
