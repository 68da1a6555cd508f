/** What the compiler made of a spec, as plain data. */
import { groupByDirection } from "../../math/algebra/direction.ts";
import { Form } from "../../math/algebra/form.ts";
import {
  describeCurve,
  describeSpline,
  formatCurve,
  formatCoefficient,
  formatMonomial,
  formatTable,
} from "../../math/algebra/format.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import type { Delays } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { peakNorms } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { applicable } from "../../math/numbers/lists.ts";
import { targetFindings } from "../analysis/keep-linear.ts";
import { withTablesAsNorms } from "../analysis/kernels.ts";
import { kernelsOf } from "../analysis/system-kernels.ts";
import type { Compiled } from "../chain.ts";
import { stateBytes } from "../emit/c/index.ts";
import { trackerOf } from "../emit/tracker.ts";
import type { Unit } from "../emit/unit.ts";
import { pipeline } from "../hardware/index.ts";
import type { Counts } from "../hardware/netlist.ts";
import type { Lowering } from "../lower/index.ts";
import { countOperations } from "../program/count.ts";
import type { Operations } from "../program/count.ts";
import { isDirect, Refusal } from "../spec/model.ts";
import type { Tuned } from "../spec/model.ts";
import { trackerCost } from "../tracking/layout.ts";
import type { TrackerCost } from "../tracking/layout.ts";

export interface ExplainedTerm extends Required<Delays> {
  readonly order: number;
  /** As mathematics: `x[n]²·|x[n-1]|`. */
  readonly monomial: string;
  /** In the spec's expression language, unrounded. A cycle reads `name[n]`. */
  readonly coefficient: string;
  /** The coefficient is `weight` times `factor`, a varying value that terms may share, or 1. Both are rounded. */
  readonly factor: string;
  readonly weight: string;
}

export interface Explanation {
  readonly iterations: number;
  /** The kernels of the cascade H, without what was pruned. */
  readonly terms: readonly ExplainedTerm[];
  /** With `start`: its terms, multiplied out as far as that is affordable. */
  readonly start?: readonly ExplainedTerm[];
  /** The terms of the model that were dropped. */
  readonly pruned: readonly ExplainedTerm[];
  /** Bounds on the norm of what `terms` leaves out, where the cascade is infinite, too large to list, or has tables. */
  readonly unexpanded: readonly { readonly order: number; readonly norm: number }[];
  /** The equal forms that the cost model compared, the spec's own first, with their operations per sample. */
  readonly forms: readonly {
    readonly name: string;
    readonly multiplies: number;
    readonly adds: number;
    readonly chosen: boolean;
  }[];
  /** What the chosen form makes use of, in sentences. */
  readonly structure: readonly string[];
  /** Real operations per output sample of the emitted code, and the size of its state in C. */
  readonly cost: Readonly<Operations> & {
    readonly stateBytes: number;
    readonly perIteration: { readonly multiplies: number; readonly adds: number };
  };
  /** With `tracking`, in f32 and f64. */
  readonly tracker?: TrackerCost;
  /** In the type fpga: the size of the Verilog. */
  readonly hardware?: HardwareCost;
  /** In its place, the reason why this linearizer has no Verilog. */
  readonly noHardware?: string;
}

export interface HardwareCost extends Counts {
  readonly samplesPerClock: number;
  /** In clocks, while nothing stalls. The linearizer's own delay in samples comes on top. */
  readonly latency: number;
}

const DIGITS = 6;

function explainTerms(terms: Polynomial): ExplainedTerm[] {
  const shown = new Map(
    groupByDirection(terms).flatMap(({ direction, members }) => {
      const factor = formatCoefficient(direction, DIGITS);
      return members.map(({ item, weight }) => [item, { factor, weight: Complex.format(weight, DIGITS) }] as const);
    }),
  );
  return Polynomial.sorted(terms).map((term) => ({
    order: term.monomial.order,
    ...Monomial.toDelays(term.monomial),
    monomial: formatMonomial(term.monomial),
    coefficient: formatCoefficient(term.coefficient),
    ...(shown.get(term) ?? { factor: "1", weight: "0" }),
  }));
}

function structureOf({ candidate, strategy, start, program }: Lowering, model: Tuned): string[] {
  const running = [...(isDirect(model) ? [] : [{ form: candidate.form, strategy }]), ...(start ? [start] : [])];
  const nodes = program.sections.flatMap((section) => section.nodes);
  const has = (op: string): boolean => nodes.some((node) => node.op === op);
  const sentences: [boolean, string][] = [
    [isDirect(model), "A direct form: start is the whole linearizer, and the kernels do not run."],
    [running.some(({ form }) => form.products.length > 0), "Products of filters run unexpanded, and each filter once."],
    [
      running.some(({ form }) => Form.orderOf({ ...form, tables: [], curves: [] }) > 1),
      "Terms are nested over the factors that they share.",
    ],
    [
      running.some((choice) => choice.strategy.reuse !== "none"),
      "Products are formed once, and reused through delay lines.",
    ],
    [has("periodic"), "Periodic coefficients come from tables."],
    [has("setting"), "What depends on parameters alone is worked out when one is set."],
    [has("formula"), "Coefficients without a short period are worked out for each sample."],
    [has("total"), "Large kernels run as loops over tables."],
    [candidate.change > 0, `Pruning moves the model's output by at most ${candidate.change.toPrecision(3)}.`],
  ];
  const tablesIn = (owner: string, form: Form): string[] => [
    ...form.tables.map((table, k) => `${owner} has the table ${formatTable(table, k)}: ${describeCurve(table.curve)}.`),
    ...form.curves.map((curve, k) => `${owner} has ${formatCurve(curve, k)}: ${describeSpline(curve.spline)}.`),
  ];
  const tables = [...tablesIn("The system", candidate.form), ...(start ? tablesIn("The start", start.form) : [])];
  return [
    ...(isDirect(model) ? [] : targetFindings(model)),
    ...candidate.findings,
    ...tables,
    ...applicable(sentences),
  ];
}

function hardwareOf({ program, samplesPerClock }: Unit): Pick<Explanation, "hardware" | "noHardware"> {
  try {
    const netlist = pipeline(program, samplesPerClock);
    return { hardware: { samplesPerClock: netlist.samplesPerClock, ...netlist.counts, latency: netlist.latency } };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { noHardware: error.message };
  }
}

export function explanationOf({ model, proof, lowering, code: { program }, unit }: Compiled): Explanation {
  const { candidate, trials } = lowering;
  const { terms, bounds } = withTablesAsNorms(proof.kernels);
  const passes = countOperations(program.sections.filter((section) => section.name === "iterate"));
  const tracker = trackerOf(unit);
  const each = (count: number): number => Math.ceil(count / Math.max(1, model.iterations));
  return {
    iterations: model.iterations,
    terms: explainTerms(terms),
    ...(model.start && { start: explainTerms(kernelsOf(model.start, model.signal).terms) }),
    pruned: explainTerms(candidate.dropped),
    unexpanded: peakNorms(bounds).flatMap((norm, order) => (norm > 0 ? [{ order, norm }] : [])),
    forms: trials.map((trial) => {
      const { multiplies, adds } = countOperations(trial.program.sections);
      return { name: trial.candidate.name, multiplies, adds, chosen: trial.candidate === candidate };
    }),
    structure: structureOf(lowering, model),
    cost: {
      ...countOperations(program.sections),
      stateBytes: stateBytes(unit),
      perIteration: { multiplies: each(passes.multiplies), adds: each(passes.adds) },
    },
    ...(tracker && { tracker: trackerCost(tracker, unit.type) }),
    ...(unit.type === "fpga" && hardwareOf(unit)),
  };
}
