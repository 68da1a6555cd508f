/** The guides, as they stand in the manual, against an installed package. */
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { spectraIn } from "../../scripts/figures.js";
import { commandsOf, linesOf, runCommand, savedFilesOf } from "../docs/commands.ts";
import { readText } from "../docs/pages.ts";
import { needs, runTool, workspace } from "../support/workspace.ts";

const COMPILER = /^(cc|arm-none-eabi-gcc|iverilog) /;

/** Follows `page` in a new project that has only the packages of `installed`. The compilers come last, as one may be absent. */
export async function expectGuide(installed, page, context) {
  const folder = workspace(Object.entries(savedFilesOf(page)).map(([name, content]) => ({ name, content })));
  symlinkSync(join(installed, "node_modules"), join(folder, "node_modules"));
  const commands = commandsOf(page);
  expect(commands).not.toEqual([]);
  for (const line of commands) await runCommand(join(folder, "node_modules/.bin/volterrac"), folder, line);

  if (page === "README.md") {
    const plot = spectraIn(readFileSync(join(folder, "spectra.html"), "utf8"));
    expect(readText("docs/spectra.svg") === plot, "the plot is stale: run `npm run generate`").toBe(true);
  }
  for (const line of linesOf(page).filter((line) => COMPILER.test(line))) {
    needs(context, COMPILER.exec(line)[1]);
    expect(await runTool(folder, "sh", ["-c", line])).toMatch(line.includes("vvp") ? /PASS/ : /^$/);
  }
}
