/** Runs the built command as a user does. `npm test` builds it first. */
import { execFile } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { workspace } from "../support/workspace.ts";

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const BIN = inRepository("dist/cli/main.js");
export const AMPLIFIER = inRepository("examples/amplifier.yaml");
export const PAPER_SIGNAL = inRepository("examples/amplifier-input.csv");

export const specWith = (keys) => JSON.stringify({ mode: "post", inputBound: 1, ...keys });

/** A scratch folder with `files`, a map from names to contents, and the command at work in it. */
export function project(files = {}) {
  const folder = workspace(Object.entries(files).map(([name, content]) => ({ name, content })));
  const volterrac = (...args) =>
    new Promise((resolve) => {
      execFile(process.execPath, [BIN, ...args], { cwd: folder }, (error, stdout, stderr) =>
        resolve({ status: error ? error.code : 0, stdout, stderr }),
      );
    });
  return {
    folder,
    volterrac,
    json: async (...args) => JSON.parse((await volterrac(...args, "--json")).stdout),
    read: (name) => readFileSync(join(folder, name), "utf8"),
    list: (name = ".") => readdirSync(join(folder, name)).toSorted(),
  };
}

const INPUT = Array.from({ length: 600 }, (_, n) => Math.sin(n * n));
/** A small capture, and the arguments that fit it up to the name of the spec. */
export const CAPTURE = { "x.csv": INPUT.join("\n"), "y.csv": INPUT.map((x) => 2 * x - 0.1 * x ** 3).join("\n") };
export const FIT = ["fit", "x.csv", "y.csv", "--order", "3", "--memory", "1", "--out"];
