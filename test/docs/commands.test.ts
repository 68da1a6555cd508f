/** The manual's specs compile, and the references' commands succeed on the fixtures. test/package follows the guides. */
import { copyFileSync, cpSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { compile } from "../../compiler/index.ts";
import { BIN, inRepository, project } from "../cli/volterrac.ts";
import { commandsOf, runCommand, savedFilesOf } from "./commands.ts";
import { FIXTURES } from "./fixtures.ts";
import { GUIDES, PAGES, blocksOf } from "./pages.ts";

const REQUIRED_KEYS = { mode: "post", inputBound: 1, kernels: [{ values: [1, 0.1] }] };

function folderOf(page) {
  const { folder } = project({ ...FIXTURES, ...savedFilesOf(page) });
  mkdirSync(join(folder, "examples"));
  for (const name of readdirSync(inRepository("examples")).filter((name) => /\.(yaml|csv)$/.test(name))) {
    copyFileSync(inRepository(`examples/${name}`), join(folder, "examples", name));
  }
  cpSync(inRepository("examples/tracking"), join(folder, "examples/tracking"), { recursive: true });
  return folder;
}

test("the manual has specs and commands", () => {
  expect(PAGES.flatMap((page) => blocksOf(page, "yaml")).length).toBeGreaterThan(5);
  expect(PAGES.flatMap(commandsOf).length).toBeGreaterThan(15);
});

test.each(PAGES)("the specs of %s compile", (page) => {
  const options = { fileName: join(folderOf(page), "spec.yaml"), emit: ["c"] };
  for (const block of blocksOf(page, "yaml")) {
    expect(() => compile({ ...REQUIRED_KEYS, ...parse(block) }, options), block).not.toThrow();
  }
});

test.concurrent.each(PAGES.filter((page) => !GUIDES.includes(page)))("the commands of %s succeed", async (page) => {
  const folder = folderOf(page);
  for (const line of commandsOf(page)) await runCommand(BIN, folder, line);
});
