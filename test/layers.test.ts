/** Imports run one way, in the order that docs/architecture.md gives. */
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../compiler", import.meta.url));

const ROOMS = ["math", "messages", "files", "passes", "lab", "frontends", "index.ts"];

/** Within a room. `lower` builds programs, and so comes after the folder that says what a program is. */
const FOLDERS = {
  passes: ["spec", "analysis", "program", "tracking", "lower", "hardware", "emit"],
  lab: ["options.ts", "evidence", "measure", "models", "linearizers", "choice", "describe"],
};

const foldersOf = (path) => relative(ROOT, path).split(sep);

function isUpward(path, target) {
  const [[room, pass], [targetRoom, targetPass]] = [path, target].map(foldersOf);
  if (room !== targetRoom) return ROOMS.indexOf(targetRoom) > ROOMS.indexOf(room);
  const order = FOLDERS[room] ?? [];
  const rank = (name) => (order.includes(name) ? order.indexOf(name) : order.length);
  return rank(targetPass) > rank(pass);
}

const IMPORTS = new Map(
  readdirSync(ROOT, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(ROOT, name))
    .map((path) => {
      const found = [...readFileSync(path, "utf8").matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)];
      return [path, found.map(([, target]) => join(dirname(path), target))];
    }),
);

test("each room imports only from the rooms before it", () => {
  expect(readdirSync(ROOT).toSorted()).toEqual(["README.md", ...ROOMS].toSorted());
  const upward = [...IMPORTS].flatMap(([path, targets]) =>
    targets
      .filter((target) => isUpward(path, target))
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
