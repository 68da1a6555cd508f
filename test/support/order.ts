/** The slowest files start first, so that the workers end together. In a fresh clone, Vitest knows only their sizes. */
import { BaseSequencer } from "vitest/node";

/** The files that take the longest, by measurement. */
const SLOW = [
  "calibrate/calibrate",
  "emitted/methods",
  "calibrate/jumps",
  "fit/table",
  "package/install",
  "emitted/properties",
  "emitted/cases",
  "emitted/filters",
  "emitted/tables",
  "fixed/ranges",
  "runtime/properties",
  "fit/opendpd",
  "runtime/tracker",
  "analysis/slope",
];

const isSlow = ({ moduleId }) => SLOW.some((name) => moduleId.endsWith(`/test/${name}.test.ts`));

export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => isSlow(b) - isSlow(a));
  }
}
