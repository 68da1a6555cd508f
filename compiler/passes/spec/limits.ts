/** The limits of a spec. docs/spec.md gives the reason for each. */
import { formatCount } from "../../messages/wording.ts";

export const FORMAT_VERSION = 1;
export const MAX_FILTERS = 32;
export const MAX_SIGNALS = 64;
export const MAX_DESIGNED_TAPS = 255;
export const MAX_ORDER = 15;
export const MAX_DELAY = 4096;
export const MAX_TAPS = 65_536;
export const MAX_TERMS = 2_000_000;
export const MAX_MEGABYTES = 64;
export const MAX_EXPRESSION_DEPTH = 200;
/** How deeply lists and mappings may be nested. */
export const MAX_NESTING = 64;
/** Lines, keys and list entries that the YAML parser reads one by one. Runs of plain numbers do not count. */
export const MAX_YAML_ITEMS = 1_000_000;

/** Why a limit or a rule is not met, and what to do. */
export interface Complaint {
  readonly message: string;
  readonly hint: string;
}

export const TOO_MANY_TERMS: Complaint = {
  message: `the spec lists more terms than the limit of 2 million (${formatCount(MAX_TERMS)})`,
  hint: "shorten the memory, list a symmetric kernel's distinct terms only, or write it as `separable`",
};

export function orderComplaint(order: number): Complaint | undefined {
  if (order <= MAX_ORDER) return undefined;
  return {
    message: `order ${order} is above the limit of ${MAX_ORDER}`,
    hint: `a term may multiply at most ${MAX_ORDER} samples, conjugates and magnitudes`,
  };
}

/** The one rule for a written delay, in `terms` and in expressions. */
export function delayComplaint(delay: number): Complaint | undefined {
  if (!Number.isInteger(delay)) {
    return {
      message: `delay ${delay} is not a whole number`,
      hint: "a delay counts samples: 0, 1, 2 and so on, or -1 for the next one",
    };
  }
  if (Math.abs(delay) <= MAX_DELAY) return undefined;
  return {
    message: `${delay < 0 ? "look-ahead" : "delay"} ${Math.abs(delay)} is above the limit of ${formatCount(MAX_DELAY)}`,
    hint: "take the bulk delay out of the model; a long linear response can be listed as `values`",
  };
}
