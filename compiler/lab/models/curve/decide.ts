/** Whether two columns are a calibration table or a time series. */
import { range, sumOf } from "../../../math/numbers/lists.ts";
import { biasInDecibels } from "../../../math/signals/metrics.ts";
import { InputError } from "../../../messages/errors.ts";
import type { FitOptions, Settings } from "../../options.ts";
import type { Path } from "../../describe/result.ts";
import { curvesOf, scaled } from "./polynomial.ts";
import type { Curve } from "./polynomial.ts";
import { columnOf, FEWEST_ROWS, foldsOf, inRange } from "../../evidence/rows.ts";
import type { Column } from "../../evidence/rows.ts";

/** Fewer rows are too few for the fit of a capture. */
const FEW_ROWS = 220;
/** More rows than this, in no order and about 0, are noise that was played through a system. */
const MANY_ROWS = 1000;
/** So many rows are enough to decide on. */
const EXAMINED = 20_000;
/** A sweep of levels crosses its range at most so often, unless this part of its steps go the same way. */
const SWEEP = { crossings: 8.5, oneWay: 0.8 };
/** A curve that leaves more than −15 dB does not explain the output, and one that leaves −120 dB leaves nothing. */
const LEFT = { most: 0.03, nothing: 1e-12 };
/** A correlation of so many standard deviations is no chance. */
const SIGNIFICANT = 5;

function isSweepOfLevels({ values, low, high }: Column): boolean {
  const steps = values.subarray(1).map((value, k) => value - values[k]!);
  if (sumOf(steps.map(Math.abs)) <= SWEEP.crossings * (high - low)) return true;
  const [up, down] = [steps.filter((step) => step > 0).length, steps.filter((step) => step < 0).length];
  return values.length <= MANY_ROWS && Math.max(up, down) >= SWEEP.oneWay * (up + down);
}

/** Whether what the curve leaves goes with other rows: by memory, a period or a drift. */
function showsTime({ from, fitted: left, error }: Curve, { memory, lookAhead }: Settings): boolean {
  if (error < LEFT.nothing) return false;
  const mean = scaled(from, sumOf(from.values) / from.values.length);
  const u = from.values.map((value) => scaled(from, value) - mean);
  const traces: ((n: number, other: number) => number)[] = [
    (_, other) => u[other]!,
    (_, other) => u[other]! ** 2,
    (n, other) => u[n]! * u[other]!,
    (n, other) => u[n]! ** 2 * u[other]!,
    (n, other) => u[n]! * u[other]! ** 2,
    (_, other) => left[other]!,
    (n, other) => u[n]! * u[other]! * left[other]!,
  ];
  const lags = range(memory + lookAhead + 1, -lookAhead).filter((lag) => lag !== 0);
  return lags.some((lag) =>
    traces.some((trace) => {
      let [sum, squares] = [0, 0];
      for (let n = Math.max(0, lag); n < u.length + Math.min(0, lag); n++) {
        const product = left[n]! * trace(n, n - lag);
        sum += product;
        squares += product ** 2;
      }
      return sum ** 2 > SIGNIFICANT ** 2 * squares;
    }),
  );
}

const table = (reason: string): Path => ({ kind: "table", reason });
const capture = (reason: string): Path => ({ kind: "capture", reason });

function pathOfRows(entering: Float64Array, leaving: Float64Array, settings: Settings): Path {
  const count = entering.length;
  const isSweep = isSweepOfLevels(columnOf(entering));
  if (count < FEW_ROWS && isSweep && count > 1) return table("the input is a sweep of levels");
  if (!isSweep && count > MANY_ROWS && biasInDecibels(entering, "real") === 0) {
    return capture("the input is a long signal that swings about 0");
  }
  const stride = isSweep ? Math.ceil(count / EXAMINED) : 1;
  const examined = (values: Float64Array): Column =>
    columnOf(values.filter((_, row) => row % stride === 0).subarray(0, EXAMINED));
  const rows = { input: examined(entering), output: examined(leaving) };
  if (foldsOf(rows.input, 0.001).levels < 3 || rows.output.low === rows.output.high || count < FEWEST_ROWS) {
    return capture("the rows have too few levels for a curve");
  }
  const curve = curvesOf(rows, rows.input, rows.output, settings.directOrder).at(-1)!;
  if (curve.error > LEFT.most) return capture("the output is no function of the same row's input");
  if (isSweep) return table("the input is a sweep of levels");
  if (count < FEW_ROWS) return table(`${count} rows are too few for a time series`);
  return showsTime(curve, settings)
    ? capture("the output depends on other rows than its own")
    : table("the output depends on the same row's input alone");
}

/** `options` tell what the user asked for, and `settings` have the defaults too. */
export function pathOf(entering: Float64Array, leaving: Float64Array, options: FitOptions, settings: Settings): Path {
  if (options.rows === "series" && options.parameter) {
    throw new InputError("only a table takes a parameter (--parameter), and --rows says that this is a series");
  }
  if (settings.rows !== "auto") return (settings.rows === "table" ? table : capture)("it was asked for");
  if (options.parameter) return table("it has a parameter");
  if (settings.signal === "complex") return capture("the signals are complex");
  if (settings.period > 1 || settings.target === "linear" || options.memory || options.lookAhead || options.maxDelay) {
    return capture("an option speaks of time");
  }
  if (entering.length !== leaving.length) return capture("the signals differ in length");
  return pathOfRows(inRange(entering, "input", settings), inRange(leaving, "output", settings), settings);
}
