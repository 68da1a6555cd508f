/** The ways in which one form can be turned into arithmetic. All give the same value, and the cost model picks. */

export interface Strategy {
  /** Which varying factors are taken out of sums: those of proportional coefficients, none, or every product of atoms. */
  readonly grouping: "direction" | "none" | "parts";
  /** Which products are formed once and then filtered: none, those that share a filter, or all that recur. */
  readonly reuse: "none" | "shared" | "all";
  readonly samplesFirst: boolean;
  readonly rows: "shifted" | "products";
  /** Whether the iterate that a step adds is merged into the first tap. */
  readonly mergeIdentity: boolean;
}

export const DEFAULT_STRATEGY: Strategy = {
  grouping: "direction",
  reuse: "none",
  samplesFirst: true,
  rows: "shifted",
  mergeIdentity: true,
};

/** Each is tried on top of the best so far. */
export const VARIATIONS: readonly Partial<Strategy>[] = [
  { rows: "products" },
  { mergeIdentity: false },
  { grouping: "none" },
  { grouping: "parts" },
  { reuse: "shared" },
  { reuse: "all" },
  { samplesFirst: false },
];
