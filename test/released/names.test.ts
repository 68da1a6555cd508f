/** Every name that a release's header or INFO had for a spec stays. The releases wrote samples/names-*.json. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../compiler/index.ts";
import { inRepository } from "../cli/volterrac.ts";
import { fileEnding, workspace } from "../support/workspace.ts";

const pathOf = (name) => inRepository(`test/released/samples/${name}`);
const cases = ["aa652b2", "ac13d39"].flatMap((release) =>
  JSON.parse(readFileSync(pathOf(`names-${release}.json`), "utf8")).map((one) => ({ release, ...one })),
);

test.each(cases)("$spec in $type keeps the names of $release", async ({ spec, type, header, info }) => {
  const [source, options] = [readFileSync(pathOf(spec)), { fileName: pathOf(spec), type }];
  const { files } = compile(source, { ...options, emit: ["c", "js"], verify: false });
  const code = fileEnding(files, ".h").content.replace(/\/\*[^]*?\*\//g, "");
  const names = new Set(code.match(/\w+/g));
  const { INFO } = await import(/* @vite-ignore */ join(workspace(files), fileEnding(files, ".js").name));
  expect(header.split(" ").filter((name) => !names.has(name))).toEqual([]);
  expect(info.split(" ").filter((key) => !(key in INFO))).toEqual([]);
});
