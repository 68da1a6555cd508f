/** What the self-test in the script's template is filled with. */
import { isFixed } from "../../program/number-type.ts";
import { channelsOf } from "../../program/program.ts";
import { columnsOfWords } from "../../program/set-words.ts";
import { upperCase } from "../names.ts";
import type { Table } from "../resources.ts";
import { checksumOf, CHUNK, wordsOf } from "../selftest.ts";
import { entries, safeQuote } from "../text.ts";
import type { Unit } from "../unit.ts";

export function selftestOf(unit: Unit, printed: readonly Pick<Table, "name" | "values">[]): object | undefined {
  const { vectors, program, type } = unit;
  if (!vectors) return undefined;
  const tables = [
    ...printed,
    ...(program.runtime ? [{ name: "INITIAL", values: program.runtime.values }] : []),
    ...(program.runtime?.words ? columnsOfWords(program.runtime.words) : []).map(({ name, values }) => ({
      name: upperCase(name),
      values,
    })),
  ];
  return {
    ...vectors,
    isExact: isFixed(type),
    mixes: isFixed(type) || tables.length > 0,
    tables: tables.map(({ name }) => name).join(", "),
    checksum: checksumOf(tables.flatMap(({ values }) => values.flatMap((value) => wordsOf(value, "f64")))),
    numbers: CHUNK * channelsOf(program),
    expected: entries(vectors.expected.map(String)),
    settings: program.parameters.map(({ name }, k) => ({ quoted: safeQuote(name), value: vectors.settings[k] })),
  };
}
