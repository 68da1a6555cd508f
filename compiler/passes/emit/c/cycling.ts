/** A filter whose taps cycle, as a loop over the row of its phase. */
import { range } from "../../../math/numbers/lists.ts";
import { plus } from "../../program/graph.ts";
import type { SectionView } from "../scope.ts";
import type { Dialect } from "../statements.ts";
import { braced, offset } from "../text.ts";
import { pastField } from "./state.ts";
import type { CFile } from "./syntax.ts";

/** For the per-sample form. `dialect` prints all else. */
export function withFilterLoops(source: CFile, view: SectionView, dialect: Dialect): Dialect {
  const filter: Dialect["filter"] = (node, namer, value) => {
    const table = source.resources.filters.get(node);
    if (!table) return undefined;
    const { line, first, taps } = view.section.cycling.get(node)!;
    const use = view.section.lines.find((found) => found.line === line)!;
    const isWide = node.op === "fixed" && !node.isWord;
    const [row, sum] = [namer.claim("taps"), namer.claim(isWide ? "products" : (view.names.get(node) ?? "filtered"))];
    // A line that shifts does not hold the current sample yet.
    const isApart = first === 0 && !use.sliding;
    const used = range(taps.length).filter((k) => table.values.some((tap, at) => at % taps.length === k && tap !== 0));
    const [start, end] = [Math.max(Number(isApart), used[0] ?? 0), (used.at(-1) ?? taps.length - 1) + 1];
    const initial = isApart ? `${isWide ? "(int64_t)" : ""}${source.entry(`${row}[0]`)} * ${value(use.source)}` : "";
    const sample = `${pastField(source, use)}[${offset("k", first - Number(!use.sliding))}]`;
    const type = isWide ? "int64_t" : source.sample;
    const product = `${node.op === "fixed" ? `(${type})` : ""}${source.entry(`${row}[k]`)} * ${sample}`;
    const isWord = node.op === "fixed" && node.isWord;
    source.needs["unrolled"] = true;
    const lines = [
      `const ${source.entryType(table)} *const ${row} = ${source.table(table)}[phase${taps[0]!.period}];`,
      `${type} ${sum} = ${initial || source.type.literal(0)};${isWord ? ` /* ${view.note(node)} */` : ""}`,
      ...(start > Number(isApart) || end < taps.length ? ["/* The outer taps are 0 in every row. */"] : []),
      ...(source.isPlain ? [] : [source.macro("unrolled")]),
      ...braced(`for (size_t k = ${start}; k < ${end}; k++)`, [
        isWord && source.traits.arm
          ? `${sum} = ${source.helper("now", `${sum} + ${product}`)};`
          : `${sum} += ${product};`,
      ]),
    ];
    if (!isWide) return { lines, text: sum };
    const rounded = dialect.fixed({ ...node, summands: [plus(node)] }, () => sum);
    return { lines, text: rounded, name: view.names.get(node) ?? "filtered" };
  };
  return { ...dialect, filter };
}
