/** Rows without a value. A calibration table does without them, and a signal in time cannot. */
import type { OnMissing } from "../../files/index.ts";
import { fail, listOf } from "../../files/table.ts";
import { quote } from "../../messages/wording.ts";

export type Gap = Parameters<OnMissing>[0];

const describe = ({ row, cell }: Gap): string => `row ${row} (${cell === "" ? "an empty cell" : quote(cell)})`;

export function refuseGap({ file, row, cell }: Gap): never {
  const cause = cell === "" ? "a cell is empty" : `${quote(cell)} is not a finite number`;
  return fail(file, `row ${row}: ${cause}`, "fill it in: only a calibration table can leave a row out");
}

/** The columns of one table, without the rows in which any of them is NaN. */
export function withoutGaps(columns: readonly Float64Array[], gaps: readonly Gap[]): readonly Float64Array[] {
  if (gaps.length === 0) return columns;
  if (columns.some(({ length }) => length !== columns[0]!.length)) refuseGap(gaps[0]!);
  return columns.map((column) => column.filter((_, k) => !columns.some((each) => Number.isNaN(each[k]))));
}

export function gapWarnings(gaps: readonly Gap[]): string[] {
  return [...new Set(gaps.map(({ file }) => file))].map((file) => {
    const rows = gaps.filter((gap) => gap.file === file).toSorted((a, b) => a.row - b.row);
    return `${file}: left out for lack of a value: ${listOf([...new Set(rows.map(describe))])}`;
  });
}
