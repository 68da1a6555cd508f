/** What the sections of a report are written from. */
import type { FixedPoint, Precision } from "../../lab/measure/precision.ts";
import type { Observation, SimulateOptions } from "../../lab/measure/simulate.ts";
import type { Analysis } from "../../passes/analysis/analyze.ts";
import type { Proof } from "../../passes/analysis/prove.ts";
import type { EmittedFile } from "../../passes/emit/unit.ts";
import type { Explanation } from "../../passes/inspect/summary.ts";
import type { Lowering } from "../../passes/lower/index.ts";
import type { CodeOptions } from "../../passes/options.ts";
import type { Tuned } from "../../passes/spec/model.ts";
import type { Baseline } from "./baseline.ts";

export interface ReportOptions extends Omit<SimulateOptions, "compare">, CodeOptions {
  /** Names `input` on the page. */
  readonly inputFileName?: string;
}

export interface Subject {
  readonly options: ReportOptions;
  readonly model: Tuned;
  readonly proof: Proof;
  readonly lowering: Lowering;
  readonly analysis: Analysis;
  readonly explanation: Explanation;
  readonly measured: Observation;
  readonly baseline: Baseline;
  /** The test signal's band in parts of the sample rate, where it is narrowed to the system's own. */
  readonly ownBand: number | undefined;
  readonly fixed: FixedPoint | undefined;
  readonly float: Precision | undefined;
  readonly files: readonly EmittedFile[];
  readonly warnings: readonly string[];
}
