import { readFileSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { compile } from "../compiler/index.ts";
import { GENERATED, galleryFiles } from "../scripts/gallery.js";

const STALE = "generated/ is stale: run `npm run generate`";

test("generated/ holds what the examples compile to, and nothing else", () => {
  const files = galleryFiles(compile);
  expect(files.length).toBeGreaterThan(0);
  expect(readdirSync(GENERATED).toSorted(), STALE).toEqual(files.map(({ name }) => name).toSorted());
  for (const { name, content } of files) {
    expect(readFileSync(new URL(name, GENERATED), "utf8").replaceAll("\r\n", "\n"), STALE).toBe(content);
  }
});
