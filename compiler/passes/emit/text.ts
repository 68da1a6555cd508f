/** Laying out source text. */
import { maxOf, range } from "../../math/numbers/lists.ts";

const WIDTH = 120;

/** Users' text in quotes, in a form that can neither end a comment or a string nor disguise one. */
export function safeQuote(text: string): string {
  const escape = (found: string): string =>
    found.replaceAll(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return JSON.stringify(text).replaceAll(/(?<=\*)\/|\/(?=\*)|(?<=\?)\?|[<@«»\p{C}\p{Zl}\p{Zp}]/gu, escape);
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

/** `head {`, the body, `}` */
export function braced(head: string, body: readonly string[]): string[] {
  return [`${head} {`, ...indent(body), "}"];
}

/** Where to break a long line: before a sign or after a comma, inside as few brackets as the line's last part allows. */
function breakPoint(line: string): number | undefined {
  let [depth, best, bestDepth] = [0, 0, Infinity];
  for (let at = 0; at <= WIDTH; at++) {
    if ("([".includes(line[at]!)) depth++;
    if (")]".includes(line[at]!)) depth--;
    const isBreak = line[at] === " " && (line[at - 1] === "," || /^[-+?:] /.test(line.slice(at + 1, at + 3)));
    if (isBreak && at > WIDTH / 3 && depth <= bestDepth) [best, bestDepth] = [at, depth];
  }
  return best || undefined;
}

function wrap(line: string): string[] {
  const margin = `${/^ */.exec(line)![0]}  `;
  const lines = [line];
  for (let rest = line; rest.length > WIDTH && !/["']|^ *\/[/*]/.test(rest);) {
    // A comment stays in one piece.
    const at = breakPoint(rest.replaceAll(/\/\*.*?\*\//g, (comment) => "_".repeat(comment.length)));
    if (at === undefined) break;
    lines.splice(-1, 1, rest.slice(0, at), (rest = margin + rest.slice(at + 1)));
  }
  return lines;
}

/** Statements as one text, `depth` levels in. */
export function layOut(lines: readonly string[], depth = 1): string {
  return lines.flatMap((line) => (line ? wrap("  ".repeat(depth) + line) : line)).join("\n");
}

/** The entries of a table in columns. A line holds `group` times a power of two of them, where a group fits. */
export function entries(values: readonly string[], depth = 1, group = 1): string {
  const width = maxOf(values.map(({ length }) => length)) + 2;
  const room = Math.max(1, Math.floor((WIDTH + 1 - 2 * depth) / width));
  const unit = group > 0 && group <= room ? group : 1;
  const count = unit * 2 ** Math.floor(Math.log2(room / unit));
  const lineAt = (line: number): string[] => values.slice(line * count, (line + 1) * count);
  return range(Math.ceil(values.length / count))
    .map((line) => lineAt(line).map((value) => `${value},`.padEnd(width)))
    .map((cells) => "  ".repeat(depth) + cells.join("").trimEnd())
    .join("\n");
}

/** The same, with each `length` entries in braces. */
export function rowsOfEntries(values: readonly string[], length: number, depth = 1): string {
  const margin = "  ".repeat(depth);
  return range(values.length / length)
    .map((row) => `${margin}{\n${entries(values.slice(row * length, (row + 1) * length), depth + 1)}\n${margin}},`)
    .join("\n");
}

/** `base + 3`, `base - 3` or `base` */
export function offset(base: string, amount: number): string {
  return amount === 0 ? base : `${base} ${amount > 0 ? "+" : "-"} ${Math.abs(amount)}`;
}

/** `3 * name` or `name` */
export function times(count: number, name: string): string {
  return count === 1 ? name : `${count} * ${name}`;
}
