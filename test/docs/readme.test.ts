/** What the README repeats from elsewhere is true to its source. */
import { expect, test } from "vitest";
import { compile } from "../../compiler/index.ts";
import { blocksOf, proseOf, readText } from "./pages.ts";

const trimmedLines = (text) => text.split("\n").map((line) => line.trim());

test("the spec compiles to generated/amplifier.ts, and the excerpt has its lines in their order", () => {
  const emitted = readText("generated/amplifier.ts");
  const [spec] = blocksOf("README.md", "yaml");
  expect(compile(spec, { fileName: "amplifier.yaml", verify: false }).files[0].content).toBe(emitted);
  const excerpt = trimmedLines(blocksOf("README.md", "ts")[0]).filter((line) => line && !line.startsWith("//"));
  expect(trimmedLines(emitted).filter((line) => excerpt.includes(line))).toEqual(excerpt);
});

test("each headline figure stands on the page that its row links to", () => {
  const numbersIn = (text) => text.match(/(?<!\w)\d+([.,]\d+)*/g);
  const section = proseOf("README.md").split("## Figures")[1].split("\n## ")[0];
  const rows = [...section.matchAll(/^\| \[.*?\]\((.*?)#.*?\|(.*)\|$/gm)];
  expect(rows.length).toBeGreaterThan(0);
  for (const [, page, figures] of rows) {
    const stated = numbersIn(readText(page));
    const missing = numbersIn(figures).filter((number) => !stated.includes(number));
    expect(missing, page).toEqual([]);
  }
});
