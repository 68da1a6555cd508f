/** Whether two columns can be read as a calibration table, as a time series, or as either. */
import { sumOf } from "../../math/numbers/lists.ts";
import { biasInDecibels } from "../../math/signals/metrics.ts";
import { InputError } from "../../messages/errors.ts";
import type { FitOptions, Settings } from "../options.ts";
import { columnOf, inRange } from "./rows.ts";

export interface Reading {
  /** `levels` are rows that step through their range. They are too poor a signal to show a response beside a curve. */
  readonly kind: "table" | "levels" | "either" | "capture";
  /** Why, as a clause. For `either`, the models have yet to tell. */
  readonly reason: string;
}

/** Nobody writes down more rows than this. In no order and about 0, they are a signal that was played. */
const MANY_ROWS = 1000;
/** A calibration runs up and down its range a few times, or goes one way in most of its steps and jumps back. */
const RUNS = { most: 8.5, oneWay: 0.8 };

function isSweepOfLevels(values: Float64Array): boolean {
  const { low, high } = columnOf(values);
  const steps = values.subarray(1).map((value, k) => value - values[k]!);
  if (sumOf(steps.map(Math.abs)) <= RUNS.most * (high - low)) return true;
  const [up, down] = [steps.filter((step) => step > 0).length, steps.filter((step) => step < 0).length];
  return values.length <= MANY_ROWS && Math.max(up, down) >= RUNS.oneWay * (up + down);
}

/** `options` tell what the user asked for, and `settings` have the defaults too. */
export function readingOf(entering: Float64Array, leaving: Float64Array, options: FitOptions, settings: Settings) {
  const as = (kind: Reading["kind"], reason: string): Reading => ({ kind, reason });
  if (options.rows === "series" && options.parameter) {
    throw new InputError("only a table takes a parameter (--parameter), and --rows says that this is a series");
  }
  if (settings.rows !== "auto") return as(settings.rows === "table" ? "table" : "capture", "it was asked for");
  if (options.parameter) return as("table", "it has a parameter");
  if (settings.signal === "complex") return as("capture", "the signals are complex");
  if (settings.period > 1 || settings.target === "linear" || options.memory || options.lookAhead || options.maxDelay) {
    return as("capture", "an option speaks of time");
  }
  if (entering.length !== leaving.length) return as("capture", "the signals differ in length");
  const input = inRange(entering, "input", settings);
  if (isSweepOfLevels(input)) return as("levels", "the input is a sweep of levels");
  return input.length > MANY_ROWS && biasInDecibels(input, "real") === 0
    ? as("capture", "the input is a long signal that swings about 0")
    : as("either", "no model with memory explains the rows better");
}
