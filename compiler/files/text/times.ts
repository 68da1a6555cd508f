/** Columns of times or indices: which they are, the rate that they give, and whether rows are missing. */
import { IN_PHASE, isIndexName, isTimeName, plain, QUADRATURE, quantitiesIn, secondsIn } from "../names.ts";
import { fail } from "../table.ts";
import type { Chunk, Column, Content, Table } from "../table.ts";
import { parseCell } from "./cells.ts";
import type { Dialect } from "./cells.ts";
import type { Heading } from "./header.ts";
import { EVEN_ROWS, roundRate, spacingOf } from "./spacing.ts";
import type { Spacing } from "./spacing.ts";

interface Axis {
  readonly column: number;
  readonly times: readonly number[];
  readonly spacing: Spacing;
  /** The seconds in its unit, where the header gives one. */
  readonly seconds?: number;
  /** Whether the header says that these are times. */
  readonly isTime: boolean;
}

/** Fewer values may rise evenly by chance. */
const FEWEST_VALUES = 8;
/** C's `%g` prints this many digits, though the first times of a file need fewer. */
const FEWEST_DIGITS = 6;

const brief = (value: number): number => Number(value.toPrecision(3));

function axisOf({ columns, rows, units }: Heading, column: number, marks: Dialect["marks"]): Axis | undefined {
  const { name = "", isComplex } = columns[column]!;
  const timeIn = (cell: string): number => parseCell(cell, marks)?.re ?? NaN;
  const cells = rows.map((row) => row[column] ?? "").filter((cell) => Number.isFinite(timeIn(cell)));
  const times = cells.map(timeIn);
  // Times that only their values show are still times with a damaged cell among them.
  const fewest = Math.max(2, isIndexName(name) && name !== "" ? rows.length : 0.9 * rows.length);
  if (isComplex || times.length < fewest) return undefined;
  const seconds = (name.length > 2 ? secondsIn(name) : undefined) ?? secondsIn(units[column] ?? "");
  const isTime = isTimeName(name) || secondsIn(units[column] ?? "") !== undefined;
  return { column, times, spacing: spacingOf(times, cells), seconds, isTime };
}

/** Times never fall. Their steps are even, or ragged as a simulator's are, while those of a slow signal change smoothly. */
function risesAsTimes({ times, spacing: { steps, evenness } }: Axis): boolean {
  if (new Set(times).size < FEWEST_VALUES || steps.some((step) => step < 0)) return false;
  const ragged = steps.filter((step, k) => k > 0 && Math.abs(step / steps[k - 1]! - 1) > 0.25);
  return evenness === "exact" || (!steps.includes(0) && ragged.length >= Math.max(4, steps.length / 10));
}

function namesSignal(name = "", unit = ""): boolean {
  const isPart = IN_PHASE.test(plain(name)) || QUADRATURE.test(plain(name));
  const isVolts = /[([]m?v[)\]]$/i.test(name) || /^\W*(m?v|volts?)\W*$/i.test(unit);
  return isPart || isVolts || plain(name) === "value" || quantitiesIn(name).length > 0;
}

const isCounting = ({ times, spacing, isTime }: Axis): boolean =>
  !isTime && times.every(Number.isInteger) && Math.abs(spacing.step - 1) < 1e-9;

/** An index may stand before the times, and each channel may repeat them. The best source of the rate comes first. */
function findAxes(heading: Heading, marks: Dialect["marks"]): Axis[] {
  const { columns, units } = heading;
  const numeric = [...columns.keys()].filter((k) => !columns[k]!.isLabel);
  const all = numeric.length > 64 ? [] : numeric.flatMap((k) => axisOf(heading, k, marks) ?? []);
  const found = all.filter(({ isTime }) => isTime);
  for (const axis of found.length > 0 ? [] : all.slice(0, 2)) {
    const { name } = columns[axis.column]!;
    if (name !== undefined && isIndexName(name) && !isCounting(axis)) continue;
    if (axis.column === numeric.at(-1) || namesSignal(name, units[axis.column]) || !risesAsTimes(axis)) break;
    if (found.length > 0 && axis.spacing.evenness !== "exact") break;
    found.unshift(axis);
    if (!isCounting(axis)) break;
  }
  const repeats = (axis: Axis): boolean =>
    axis.column !== numeric.at(-1) && axis.times.every((time, k) => time === found[0]?.times[k]);
  const others = all.filter((axis) => !found.includes(axis));
  // Where every column is a ramp, nothing sets one apart as the times.
  const isRamp = ({ spacing: { steps, step } }: Axis): boolean =>
    step !== 0 && steps.every((each) => Math.abs(each / step - 1) < 1e-6);
  if (!found[0]?.isTime && others.length > 0 && others.every(isRamp) && all.length === numeric.length) return [];
  return numeric.length > 1 ? [...found, ...others.filter(repeats)] : [];
}

/** Whole numbers without a unit may count anything. */
function rateOf({ times, spacing, seconds }: Axis): number | undefined {
  if (spacing.evenness === "uneven" || !(spacing.step > 0)) return undefined;
  if (seconds === undefined && times.every(Number.isInteger)) return undefined;
  return roundRate(1 / (spacing.step * (seconds ?? 1)), spacing.uncertainty);
}

/** The table's chunks, with a warning at the end if the times beside them have jumped. */
function watching(table: Table, { column, spacing }: Axis, warn: (cause: string) => void): Table["chunks"] {
  const digits = Math.max(spacing.digits, FEWEST_DIGITS);
  const rounding = (time: number): number => 1.01 * 10 ** (Math.floor(Math.log10(Math.abs(time))) + 1 - digits);
  return function* (columns, withImaginary): Generator<Chunk> {
    const parts = withImaginary ? 2 : 1;
    const [width, stride] = [columns.length * parts, (columns.length + 1) * parts];
    let [previous, count, jumps, first] = [NaN, 0, 0, ""];
    // A reader may stop before the end, and is still warned.
    try {
      for (const { samples: rows, progress } of table.chunks([...columns, column], withImaginary)) {
        const samples = new Float64Array((rows.length / stride) * width);
        for (let start = 0, k = 0; start < rows.length; start += stride, count++) {
          for (let place = 0; place < width; place++) samples[k++] = rows[start + place]!;
          const time = rows[start + width]!;
          const error = Math.abs(time - previous - spacing.step);
          const isJump = error > spacing.tolerance && error > rounding(time);
          if (isJump && jumps++ === 0) first = `from ${previous} to ${time} at sample ${count}`;
          previous = time;
        }
        yield { samples, progress };
      }
    } finally {
      const more = jumps > 1 ? `, and ${jumps - 1} more like it follow` : "";
      if (jumps > 0)
        warn(`column ${column + 1} makes a jump ${first}, where its step is ${brief(spacing.step)}${more}`);
    }
  };
}

/** Marks the columns of times, and says how a signal beside them is read. */
export function withTimes(table: Table, heading: Heading, file: string, warnings: string[]): Content {
  const axes = findAxes(heading, heading.dialect.marks);
  const mark = (column: Column, k: number): Column => {
    const axis = axes.find((each) => each.column === k);
    return axis ? { ...column, axis: axis.isTime ? "stated" : "seen" } : column;
  };
  const marked = { ...table, columns: table.columns.map(mark) };
  const warn = (cause: string): void => {
    const warning = `${file}: ${cause}; ${EVEN_ROWS}`;
    if (!warnings.includes(warning)) warnings.push(warning);
  };
  const timed: Content["timed"] = (columns, isPicked) => {
    const [axis] = axes;
    if (!axis || columns.includes(axis.column)) return { table: marked, sampleRate: heading.sampleRate };
    const { steps, step, evenness } = axis.spacing;
    const sampleRate = heading.sampleRate ?? rateOf(axis) ?? heading.roughRate;
    if (evenness !== "uneven") {
      return { table: step > 0 ? { ...marked, chunks: watching(table, axis, warn) } : marked, sampleRate };
    }
    const range = `from ${brief(Math.min(...steps))} to ${brief(Math.max(...steps))}`;
    const cause = `the ${axis.isTime ? "times" : "values"} in column ${axis.column + 1} have uneven steps, ${range}`;
    const asIs = `${file}:${columns.map((k) => k + 1).join(",")}`;
    if (!isPicked)
      fail(file, cause, `resample the signal to a fixed step; or, to take the rows as they are, name ${asIs}`);
    warn(cause);
    return { table: marked, sampleRate };
  };
  return { table: () => marked, timed, warnings };
}
