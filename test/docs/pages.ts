/** The pages of the manual, and the fenced blocks in them. */
import { readFileSync, readdirSync } from "node:fs";
import { inRepository } from "../cli/volterrac.ts";

const FENCE = /^ *```(\w*)\n(.*?)^ *```$/gms;

export const readText = (path) => readFileSync(inRepository(path), "utf8").replaceAll("\r\n", "\n");

export const PAGES = [
  "README.md",
  "examples/README.md",
  ...readdirSync(inRepository("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** The pages that a reader follows from the first line, with no file but what they make. */
export const GUIDES = [
  "README.md",
  "examples/README.md",
  ..."captures loudspeakers converters sensors tracking fpga firmware builds bundlers"
    .split(" ")
    .map((name) => `docs/${name}.md`),
];

export const blocksOf = (page, language) =>
  [...readText(page).matchAll(FENCE)].filter((match) => match[1] === language).map((match) => match[2]);

export const proseOf = (page) => readText(page).replaceAll(FENCE, "");
