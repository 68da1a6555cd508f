/** The rows of a calibration table, their levels, and the folds that cross-validation leaves out in turn. */
import { range } from "../../math/numbers/lists.ts";
import { InputError } from "../../messages/errors.ts";
import { quote } from "../../messages/wording.ts";
import { checkSignal } from "./checks.ts";
import { checkedRange, within } from "./range.ts";
import type { Settings } from "../options.ts";

export interface Column {
  readonly values: Float64Array;
  readonly low: number;
  readonly high: number;
}

export interface Rows {
  readonly input: Column;
  readonly output: Column;
  readonly parameter?: Column & { readonly name: string };
}

/** The fold of each row, or `KEPT` for one that is never left out. */
export interface Folds {
  readonly levels: number;
  readonly count: number;
  readonly ofRow: Int32Array;
}

export const KEPT = -1;
const FEWEST_ROWS = 2;
/** Values within this part of the range are one level. A chamber's temperature is never quite the same twice. */
export const LEVEL_WIDTH = { input: 0.001, parameter: 0.03 };
const MAX_FOLDS = 20;

export function columnOf(values: Float64Array): Column {
  return {
    values,
    low: values.reduce((a, b) => Math.min(a, b), Infinity),
    high: values.reduce((a, b) => Math.max(a, b), -Infinity),
  };
}

export const centreOf = ({ low, high }: Column): number => (low + high) / 2;
export const halfWidthOf = ({ low, high }: Column): number => (high - low) / 2;
export const peakOfColumn = ({ low, high }: Column): number => Math.max(-low, high);

/**
 * Values within `width`, a part of the range, are one level. A level is left out whole, or its repeats would vouch for
 * it. The lowest and the highest stay in, since the linearizer is not asked to extrapolate.
 */
export function foldsOf({ values, low, high }: Column, width: number): Folds {
  const ranks = new Int32Array(values.length);
  let [levels, first] = [0, -Infinity];
  for (const row of range(values.length).toSorted((a, b) => values[a]! - values[b]!)) {
    // Levels that are spaced by decades crowd near 0, and are no repeats.
    if (values[row]! - first > width * Math.min(high - low, low > 0 ? 10 * values[row]! : Infinity))
      [levels, first] = [levels + 1, values[row]!];
    ranks[row] = levels - 1;
  }
  const count = Math.max(0, Math.min(MAX_FOLDS, levels - 2));
  return { levels, count, ofRow: ranks.map((rank) => (rank === 0 || rank === levels - 1 ? KEPT : rank % count)) };
}

export function keptRows({ input, output, parameter }: Rows, keeps: (row: number) => boolean): Rows {
  const kept = ({ values }: Column): Column => columnOf(values.filter((_, row) => keeps(row)));
  return { input: kept(input), output: kept(output), parameter: parameter && { ...parameter, ...kept(parameter) } };
}

/** The rows that the option `range` takes. */
export function inRange(values: Float64Array, role: string, settings: Settings): Float64Array {
  const [part = values] = within([values], checkedRange(settings.range), 1, role);
  return part;
}

/** Throws an InputError where the columns do not make a table. */
export function tableRowsOf(entering: Float64Array, leaving: Float64Array, settings: Settings): Rows {
  const { parameter, signal, period, target } = settings;
  if (signal === "complex") throw new InputError("a table is real, and these signals are complex");
  if (period > 1 || target === "linear") {
    throw new InputError("a table has no time, so it takes neither --period nor --target linear");
  }
  const column = (values: Float64Array, role: string): Column => {
    checkSignal(values, role, settings);
    if (values.length !== entering.length) {
      throw new InputError(`the table's input has ${entering.length} rows, and its ${role} has ${values.length}`);
    }
    if (values.length < FEWEST_ROWS) {
      throw new InputError(`a table needs ${FEWEST_ROWS} rows or more, and this has ${values.length}`);
    }
    const found = columnOf(inRange(values, role, settings));
    if (found.low < found.high) return found;
    throw new InputError(`the table's ${role} is the same in every row`);
  };
  const rows = { input: column(entering, "input"), output: column(leaving, "output") };
  if (!parameter) return rows;
  if (!/^(?!(x|n|pi|sin|cos|exp|sqrt|abs|conj)$)[a-z_]\w*$/i.test(parameter.name)) {
    throw new InputError(
      `parameter (--parameter) cannot be named ${quote(parameter.name)}\n` +
        "  help: use letters, digits and _, as in temperature. x, n, pi and the functions' names are reserved",
    );
  }
  return { ...rows, parameter: { ...column(parameter.values, "parameter"), name: parameter.name } };
}
