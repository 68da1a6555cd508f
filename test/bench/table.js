/** Markdown for the results, which go to standard output. Progress goes to standard error. */

export const progress = (text) => process.stderr.write(`… ${text}\n`);
export const paragraph = (text) => console.log(`${text}\n`);

/** Three significant digits; a dash for what was not measured. */
export function figure(value, unit = "") {
  if (!Number.isFinite(value)) return "–";
  return (value >= 99.95 ? Math.round(value).toLocaleString("en-US") : value.toPrecision(3)) + unit;
}

function judged(value, unit, target, met) {
  return Number.isFinite(value) ? `${figure(value, unit)} (${target}${unit}: ${met ? "met" : "**missed**"})` : "–";
}

export const atLeast = (value, target, unit) =>
  target === undefined ? figure(value, unit) : judged(value, unit, `≥ ${target}`, value >= target);
export const atMost = (value, target, unit) =>
  target === undefined ? figure(value, unit) : judged(value, unit, `≤ ${target}`, value <= target);

/** `rows` are objects with the same keys, which head the columns. */
export function table(rows) {
  const cells = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map((cell) => String(cell ?? "–")))];
  const widths = cells[0].map((_, k) => Math.max(3, ...cells.map((row) => row[k].length)));
  const [head, ...body] = cells.map((row) => row.map((cell, k) => cell.padEnd(widths[k])));
  const lines = [head, widths.map((width) => "-".repeat(width)), ...body];
  paragraph(lines.map((row) => `| ${row.join(" | ")} |`).join("\n"));
}
