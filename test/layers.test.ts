/** Imports run one way, in the order that docs/architecture.md gives. */
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../compiler", import.meta.url));

const LAYERS =
  `errors algebra model text signals files writers analysis program lower emit spec options source design build
  instantiate datasheet explanation stages measure fit pipeline describe report index plugin cli`.split(/\s+/);

const layerOf = (path) => relative(ROOT, path).split(sep)[0].replace(/\.ts$/, "");

const IMPORTS = new Map(
  readdirSync(ROOT, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(ROOT, name))
    .map((path) => {
      const found = [...readFileSync(path, "utf8").matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)];
      return [path, found.map(([, target]) => join(dirname(path), target))];
    }),
);

test("each part imports only from the parts before it", () => {
  expect([...IMPORTS.keys()].filter((path) => !LAYERS.includes(layerOf(path)))).toEqual([]);
  const upward = [...IMPORTS].flatMap(([path, targets]) =>
    targets
      .filter((target) => LAYERS.indexOf(layerOf(target)) > LAYERS.indexOf(layerOf(path)))
      .map((target) => `${relative(ROOT, path)} imports ${relative(ROOT, target)}`),
  );
  expect(upward).toEqual([]);
});

test("no files import each other", () => {
  const left = new Map(IMPORTS);
  for (let size; size !== left.size;) {
    size = left.size;
    for (const [path, targets] of left) if (!targets.some((target) => left.has(target))) left.delete(path);
  }
  expect([...left.keys()]).toEqual([]);
});
