import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inRepository } from "../cli/volterrac.ts";
import { runTool, workspace } from "../support/workspace.ts";
import { readText } from "./pages.ts";

test("`npm run paper` gives four plots, of which the gallery has the first, and its table", async () => {
  const folder = workspace([]);
  const printed = await runTool(folder, process.execPath, [inRepository("scripts/paper.js")]);
  const [table] = printed.split("\n\n");
  expect(table.split("\n")).toHaveLength(2 + 4 * 2);
  expect(readText("examples/README.md")).toContain(table);
  expect(readdirSync(join(folder, "plots"))).toHaveLength(4);
  const plot = readFileSync(join(folder, "plots/mild-distortion.svg"), "utf8");
  expect(readText("docs/snr.svg"), "the plot is stale: run `npm run generate`").toBe(plot);
});
