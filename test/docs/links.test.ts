import { existsSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { inRepository } from "../cli/volterrac.ts";
import { PAGES, proseOf, readText } from "./pages.ts";

/** As GitHub names them. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replaceAll(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );

/** The relative links of a page, with paths from the root of the repository. */
const linksOf = (page) =>
  [
    ...proseOf(page)
      .replaceAll(/`[^`]*`/g, "")
      .matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g),
  ].map(([, path, anchor]) => ({ path: path ? posix.join(posix.dirname(page), path) : page, anchor }));

const resolves = ({ path, anchor }) => existsSync(inRepository(path)) && (!anchor || anchorsOf(path).includes(anchor));

const LINKING = [...PAGES, "examples/firmware/README.md", "examples/tracking/README.md"];

test.each(LINKING)("the links of %s resolve", (page) => {
  expect(linksOf(page).filter((link) => !resolves(link))).toEqual([]);
});

/** npm packs these three whatever `files` says. */
const PACKED = [...JSON.parse(readText("package.json")).files, "package.json", "README.md", "LICENSE"];

const isPacked = ({ path }) => PACKED.some((entry) => path === entry || path.startsWith(`${entry}/`));

test.each(LINKING)("%s links only to files that are packed", (page) => {
  expect(linksOf(page).filter((link) => !isPacked(link))).toEqual([]);
});

test("the README links to every page", () => {
  const linked = linksOf("README.md").map(({ path }) => path);
  expect(PAGES.filter((page) => page !== "README.md" && !linked.includes(page))).toEqual([]);
});
