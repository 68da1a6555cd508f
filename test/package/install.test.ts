/** The project as a new user meets it: a fresh clone, a packed tarball, and a git URL. */
import { cpSync, existsSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { inRepository } from "../cli/volterrac.ts";
import { GUIDES } from "../docs/pages.ts";
import { uniform } from "../support/signals.ts";
import { needs, runTool, workspace } from "../support/workspace.ts";
import { expectCMake, expectMake, expectNinja } from "./builds.ts";
import { expectGuide } from "./guides.ts";

const SOURCES = ["package.json", "package-lock.json", "tsconfig.json", ".gitignore", "README.md", "LICENSE"];
const FOLDERS = ["compiler", "cmake", "templates", "scripts", "examples", "docs"];

const CONSUMER = `
import { readFileSync } from "node:fs";
import { run, simulate } from "volterrac";
import Linearizer from "./out/linearizer.js";
const spec = readFileSync("linearizer.yaml");
console.log(simulate(spec).snr.length, run(spec, Float64Array.of(0.5)).output[0] === new Linearizer().step(0.5));
`;

beforeAll(() => {
  vi.stubEnv("npm_config_prefer_offline", "true");
  vi.stubEnv("npm_config_audit", "false");
});

/** The working tree, with nothing installed or built. */
function freshCopy() {
  const folder = workspace([]);
  for (const path of [...SOURCES, ...FOLDERS]) cpSync(inRepository(path), join(folder, path), { recursive: true });
  return folder;
}

async function expectUsable(address) {
  const folder = workspace([{ name: "consumer.js", content: CONSUMER }]);
  const volterrac = (...args) => runTool(folder, join(folder, "node_modules/.bin/volterrac"), args);
  await runTool(folder, "npm", ["install", address]);
  await volterrac("init");
  await volterrac("compile", "linearizer.yaml", "--out", "out", "--emit", "js,c");
  expect(await runTool(folder, process.execPath, ["consumer.js"])).toBe("4 true\n");
  expect(existsSync(join(folder, "node_modules/volterrac/dist/index.d.ts"))).toBe(true);
  return folder;
}

async function packAndInstall() {
  const folder = freshCopy();
  expect(await runTool(folder, "npm", ["start"])).toMatch(/Certified.* 0\.1119 [^]*0 +29\.83 dB[^]*6 +130\.48 dB/);

  writeFileSync(join(folder, "compiler/added.ts"), "export const added = true;\n");
  const [{ filename, files }] = JSON.parse(await runTool(folder, "npm", ["pack", "--json"]));
  expect(files.map(({ path }) => path)).toContain("dist/added.js");
  return expectUsable(join(folder, filename));
}

let installation;

/** The one project that has the packed tarball. */
const installed = () => (installation ??= packAndInstall());

test.concurrent("npm start works with Node alone, and npm pack ships the latest source", async () => {
  await installed();
});

describe.concurrent("from the packed tarball", () => {
  test("init links the schema that the package exports", async () => {
    const spec = join(await installed(), "linearizer.yaml");
    const [, link] = /\$schema=(.*)/.exec(readFileSync(spec, "utf8"));
    expect(link).toBe("./node_modules/volterrac/dist/schema.json");
    expect(createRequire(spec).resolve("volterrac/schema.json")).toBe(realpathSync(join(spec, "..", link)));
  });

  test("fit works, and the package has the script of its worker thread", async () => {
    const folder = await installed();
    const input = Array.from({ length: 2000 }, uniform(1));
    const output = input.map((x, n) => x + 0.1 * (input[n - 1] ?? 0) - 0.05 * x ** 3);
    writeFileSync(join(folder, "input.csv"), input.join("\n"));
    writeFileSync(join(folder, "output.csv"), output.join("\n"));
    const args = "fit input.csv output.csv --out fitted.yaml --order 3 --memory 2 --target gain --json".split(" ");
    const { linearizer } = JSON.parse(await runTool(folder, join(folder, "node_modules/.bin/volterrac"), args));
    expect(linearizer.after).toBeLessThan(linearizer.before - 30);
    // Without its worker a fit is only slower, so the result cannot show that it is missing.
    expect(existsSync(join(folder, "node_modules/volterrac/dist/files/background-worker.js"))).toBe(true);
  });

  test.for(GUIDES)("%s runs from its first line", async (page, context) => {
    await expectGuide(await installed(), page, context);
  });

  test.for([
    ["the rule for Make", ["make"], expectMake],
    ["the rule for Ninja", ["ninja"], expectNinja],
    ["CMake with Make", ["cmake", "make"], (folder) => expectCMake(folder, "Unix Makefiles")],
    ["CMake with Ninja", ["cmake", "ninja"], (folder) => expectCMake(folder, "Ninja")],
  ])("%s rebuilds what changes, and no more", async ([, tools, expectBuilds], context) => {
    needs(context, "cc", ...tools);
    await expectBuilds(await installed());
  });
});

test.concurrent("the package installs from a git URL", async (context) => {
  needs(context, "git");
  const folder = freshCopy();
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  const git = (...args) => runTool(folder, "git", [...settings.flatMap((setting) => ["-c", setting]), ...args]);
  await git("init");
  await git("add", ".");
  await git("commit", "--message", "Copy the working tree");
  await expectUsable(`git+${pathToFileURL(folder)}`);
});

test("the lock file names no registry", () => {
  expect(readFileSync(inRepository("package-lock.json"), "utf8")).not.toContain('"resolved"');
});
