/** The JSON Schema, judged by a validator, and the links to it. */
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { CAPTURE, FIT, inRepository, project, specWith } from "./volterrac.ts";

const PATH = inRepository("dist/schema.json");
const SCHEMA = JSON.parse(readFileSync(PATH, "utf8"));
const validate = new Ajv({ allowUnionTypes: true }).compile(SCHEMA);
const faultsOf = (text) => (validate(parse(text)) ? [] : validate.errors);

const SPECS = ["examples", "test/cases"].flatMap((folder) =>
  readdirSync(inRepository(folder), { recursive: true })
    .filter((name) => name.endsWith(".yaml") && !/node_modules|build/.test(name))
    .map((name) => join(folder, name)),
);

test.each(SPECS)("the schema accepts %s", (path) => {
  expect(faultsOf(readFileSync(inRepository(path), "utf8"))).toEqual([]);
});

test.each([
  { iteration: 3 },
  { mode: "psot" },
  { inputBound: undefined },
  { target: { gian: 2 } },
  { kernels: [{ value: [1] }] },
  { kernels: [{ values: { flie: "h.csv" } }] },
  { kernels: [{ terms: [{ x: [0], coeficient: 1 }] }] },
  { parameters: { t: { rnage: [0, 1] } } },
])("the schema rejects %j", (keys) => {
  const kernels = [{ values: [1] }];
  expect(faultsOf(specWith({ kernels }))).toEqual([]);
  expect(faultsOf(specWith({ kernels, ...keys }))).not.toEqual([]);
});

test("every key has a description", () => {
  const described = [];
  JSON.stringify(SCHEMA, (key, value) => {
    if (key === "properties") described.push(...Object.entries(value));
    return value;
  });
  expect(described.length).toBeGreaterThan(40);
  expect(described.filter(([, { description }]) => !description)).toEqual([]);
});

test.concurrent.for([
  [["init"], "a b/new.yaml"],
  [["init"], "new.json"],
  [FIT, "deep/er/fitted.yaml"],
  [FIT, "fitted.json"],
])("spec %# is valid, and links the schema", async ([command, name]) => {
  const { volterrac, read, folder } = project(CAPTURE);
  await volterrac(...command, name);
  const text = read(name);
  const link = name.endsWith(".json")
    ? JSON.parse(text).$schema
    : /^# yaml-language-server: \$schema=(\S+)\n/.exec(text)[1];
  expect(fileURLToPath(new URL(link, pathToFileURL(join(folder, name))))).toBe(PATH);
  expect(faultsOf(text)).toEqual([]);
  expect((await volterrac("check", name)).status).toBe(0);
});
