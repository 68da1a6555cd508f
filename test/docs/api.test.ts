import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inRepository } from "../cli/volterrac.ts";
import { runTool, workspace } from "../support/workspace.ts";
import { blocksOf, proseOf, readText } from "./pages.ts";

const PAGE = "docs/api.md";

test("the page names every export", () => {
  const lists = [...readText("compiler/index.ts").matchAll(/^export (?:type )?\{(.*?)\}/gms)];
  const names = lists.flatMap(([, list]) => list.match(/\w+/g));
  expect(names).toContain("compile");
  expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(proseOf(PAGE)))).toEqual([]);
});

test("the snippets type-check against the built package, and run", async () => {
  const files = blocksOf(PAGE, "ts").map((content, index) => ({ name: `snippet${index}.ts`, content }));
  expect(files.length).toBeGreaterThan(0);
  const folder = workspace(files);
  mkdirSync(join(folder, "node_modules"));
  const links = { "node_modules/volterrac": "", "node_modules/@types": "node_modules/@types", examples: "examples" };
  for (const [name, target] of Object.entries(links)) symlinkSync(inRepository(target), join(folder, name));
  const names = files.map(({ name }) => name);
  const flags = "--strict --skipLibCheck --module nodenext --target es2023 --types node".split(" ");
  await runTool(folder, inRepository("node_modules/.bin/tsc"), [...flags, ...names]);
  for (const name of names) {
    expect(await runTool(folder, process.execPath, [name.replace(/ts$/, "js")]), name).not.toBe("");
  }
});
