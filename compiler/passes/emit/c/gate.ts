/** C for the functions that judge a set of runtime coefficients. */
import type { Column, GateDialect, ValueKind } from "../gate.ts";
import { entries } from "../text.ts";
import type { Stored } from "./selftest.ts";
import { indexType } from "./syntax.ts";
import type { CFile } from "./syntax.ts";

/** Adds the tables that it prints to `stored`. */
export function gateDialect(source: CFile, stored: Stored[]): GateDialect {
  const { sample, type } = source;
  const types: Record<ValueKind, string> = { set: `const ${sample} *`, index: "size_t ", real: `${sample} ` };
  const typeOf = (column: Column): string => (column.isIndex ? indexType(column) : sample);
  const member = (column: Column): string =>
    `  ${typeOf(column)} ${column.name}[${column.values.length}]; /* ${column.meaning} */`;
  const content = ({ name, values, isIndex }: Column): string =>
    `  { /* ${name} */\n${entries(values.map(isIndex ? String : type.literal), 2)}\n  },`;
  return {
    words: {
      real: sample,
      index: "size_t",
      constantReal: `const ${sample}`,
      constantIndex: "const size_t",
      toReal: `(${sample})`,
    },
    name: (words) => source.symbol(words),
    literal: type.literal,
    math: (name) => source.math(name, []).replace("()", ""),
    isFinite: source.symbol("is finite"),
    head: (name, parameters) =>
      `static ${sample} ${name}(${parameters.map(([parameter, kind]) => types[kind] + parameter).join(", ")}) {`,
    tables(name, columns) {
      for (const column of columns)
        stored.push({ type: typeOf(column), array: `${name}.${column.name}`, values: column.values, isPlain: true });
      const head = `} ${name}${source.isPlain ? "" : ` ${source.macro("placed")}`} = {`;
      return ["static const struct {", ...columns.map(member), head, ...columns.map(content), "};"].join("\n");
    },
  };
}
