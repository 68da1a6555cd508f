import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readSignal } from "../../compiler/files/index.ts";
import { needs, workspace } from "../support/workspace.ts";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const volterrac = (cwd, line) => spawnSync(process.execPath, [MAIN, ...line.split(" ")], { cwd, encoding: "utf8" });
const rows = (count, row) => Array.from({ length: count }, (_, k) => `${row(k)}\n`).join("");

test.each(["wav", "npy", "csv"])("run keeps a state for each channel, and writes them as .%s", (extension) => {
  const sample = (n, channel) => (n < 0 ? 0 : (((n * n + 5 * channel) % 17) - 8) / 16);
  const folder = workspace([
    { name: "a.yaml", content: "mode: post\ninputBound: 1\nkernels:\n  - values: [1, 0.25]\n" },
    { name: "in.csv", content: `CH1,CH2,CH3\n${rows(20_000, (n) => [0, 1, 2].map((k) => sample(n, k)))}` },
  ]);
  expect(volterrac(folder, `run a.yaml in.csv --system -o y.${extension}`)).toMatchObject({ status: 0 });
  const again = volterrac(folder, `run a.yaml y.${extension} -o x.npy --reference in.csv --json`);
  expect(JSON.parse(again.stdout).channels.map(({ samples }) => samples)).toEqual([20_000, 20_000, 20_000]);
  for (const k of [0, 1, 2]) {
    const { signal } = readSignal(join(folder, `y.${extension}:${k + 1}`));
    expect(signal.join()).toBe(Array.from({ length: 20_000 }, (_, n) => sample(n, k) + sample(n - 1, k) / 4).join());
  }
});

test("says so where the HDF5 reader has too little memory", (context) => {
  needs(context, "prlimit");
  const folder = workspace([]);
  const capture = fileURLToPath(new URL("fixtures/hdf5.mat", import.meta.url));
  // WebAssembly reserves more than these 4 GB of addresses.
  const args = ["--as=4096000000", process.execPath, MAIN, "calibrate", capture, "-o", "a.yaml"];
  const { stderr } = spawnSync("prlimit", args, { cwd: folder, encoding: "utf8" });
  expect(stderr).toContain("the HDF5 reader has too little memory");
});

test("fit leaves a row with NA out of a table, and names it", () => {
  const table = rows(12, (k) => `${5 * k},${k === 3 ? "NA" : (k / 10 - k ** 2 / 900).toFixed(5)}`);
  const folder = workspace([{ name: "t.csv", content: `p,10K\n${table}` }]);
  const { status, stderr } = volterrac(folder, "fit t.csv:p t.csv:10K -o a.yaml");
  expect([status, stderr]).toEqual([0, expect.stringContaining('row 5 ("NA")')]);
  expect(existsSync(join(folder, "a.yaml"))).toBe(true);
});
