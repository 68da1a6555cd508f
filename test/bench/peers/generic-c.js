/** The generic evaluator as C99 for any target: `generic_state`, `generic_init` and `generic_process`. */
import { readFileSync } from "node:fs";
import { tablesOf } from "./tables.js";

const macroName = (name) => name.replace(/[A-Z]/g, "_$&").toUpperCase();
const record = (fields) => `{${Object.entries(fields).map(([name, value]) => `.${name} = ${value}`)}}`;
const array = (type, name, items) => `static const ${type} ${name}[] = {\n${items.join(",\n")}\n};`;
const float = (value) => `${value.toExponential(8)}f`;

/** The sources, by file name. Only generic.c is compiled. */
export function genericSources(model) {
  const { sizes, offset, kernels, runs, periods, values, factors } = tablesOf(model);
  const header = [
    ...Object.entries(sizes).map(([name, value]) => `#define ${macroName(name)} ${Number(value)}`),
    `static const series offset = ${record(offset)};`,
    array("kernel", "kernels", kernels.map(record)),
    array("run", "runs", runs.map(record)),
    array("int", "periods", periods),
    array("int", "factors", factors),
    array("float", "values", values.map(float)),
  ];
  return {
    "generic.c": readFileSync(new URL("../c/generic.c", import.meta.url), "utf8"),
    "tables.h": `${header.join("\n")}\n`,
  };
}
