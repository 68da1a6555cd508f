/** What the sections of a report are written from. */
import type { Analysis } from "../analysis/analyze.ts";
import type { Design } from "../design.ts";
import type { EmittedFile } from "../emit/unit.ts";
import type { Explanation } from "../explanation.ts";
import type { SimulateOptions, Observation } from "../measure/simulate.ts";
import type { FixedPoint } from "../measure/trial.ts";
import type { Tuned } from "../model.ts";
import type { CodeOptions } from "../options.ts";

export interface ReportOptions extends Omit<SimulateOptions, "compare">, CodeOptions {
  /** Names `input` on the page. */
  readonly inputFileName?: string;
}

export interface Subject {
  readonly options: ReportOptions;
  readonly model: Tuned;
  readonly design: Design;
  readonly analysis: Analysis;
  readonly explanation: Explanation;
  readonly measured: Observation;
  readonly fixed: FixedPoint | undefined;
  readonly files: readonly EmittedFile[];
  readonly warnings: readonly string[];
}
