/**
 * Post-linearizers that go back through the blocks in one pass: y + after{h(W{y})}, where W undoes the last filter and
 * the polynomial h the curve. An iteration gains little in a step where the curve is flat, and pays for W in each.
 */
import { range } from "../../../math/numbers/lists.ts";
import { regress } from "../../../math/signals/estimate.ts";
import { hasExactInverse, inverseOf } from "../../../math/signals/inverse.ts";
import { decibels } from "../../../math/signals/metrics.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { thinned } from "../../evidence/recording.ts";
import type { Recording } from "../../evidence/recording.ts";
import type { Settings } from "../../options.ts";
import type { Entries } from "../draft.ts";
import { hasMemory, isLong, linearResponseOf, productOf } from "./blocks.ts";
import type { Blocks } from "./blocks.ts";
import { MOST_ROWS, powersUpTo } from "./curve.ts";
import { startOf } from "./entries.ts";

/** After the system W meets its noise, and few captures are cleaner than the last of these. */
const REGULARIZATIONS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6];
/** A longer W lives off a narrow notch, and takes too many multiplies for what it gains. */
const MOST_TAPS = 2048;
/** A dearer form is offered if it gains this many dB. */
const PROGRESS = 1;

/** The `start` of each form that is worth its cost. `blocks` is in the capture's own units. */
export function undoingsOf(blocks: Blocks, recording: Recording, { mode, signal, directOrder }: Settings): Entries[] {
  const { structure, products, after } = blocks;
  // A predistorter would need the curve beyond the levels that the capture shows.
  if (mode === "pre" || structure === "loop" || products.length === 0 || hasMemory(blocks) || isLong(after)) return [];
  const [{ peaks }, { fitted }] = [recording, thinned(recording, MOST_ROWS)];
  const y = Wave.scaled(recording.y, peaks.y);
  const lacking = Wave.minus(linearResponseOf(blocks, Wave.scaled(recording.x, peaks.x)), y);
  const chain = after ? [after] : [];
  const starts: Entries[] = [];
  let least = Infinity;
  for (const regularization of [...(hasExactInverse(chain) ? [0] : []), ...(after ? REGULARIZATIONS : [])]) {
    const inverse = inverseOf(chain, regularization);
    const [before] = inverse.chain;
    const rows = fitted.filter((n) => n + inverse.advance < Wave.lengthOf(y));
    if ((before?.b.length ?? 0) > MOST_TAPS || 2 * rows.length < fitted.length) break;
    const bent = Wave.delayed(Wave.filtered(y, before), -inverse.advance);
    const powers = [[0], ...powersUpTo(directOrder)];
    const picked = powers.map((power) => Wave.picked(Wave.filtered(productOf(bent, power), after), rows));
    const [columns, wanted] = [picked.map(Wave.centred), Wave.picked(lacking, rows)];
    const orders = range(Math.ceil(directOrder / 4)).map((k) => directOrder - 4 * k);
    const fits = orders.toReversed().map((order) => {
      const weights = regress(columns.slice(0, order), Wave.centred(wanted));
      const left = Wave.minus(wanted, Wave.mixed(picked.slice(0, order), weights));
      return { weights, offset: Wave.mean(left), error: decibels(Wave.energy(Wave.centred(left))) };
    });
    for (const { weights, offset, error } of fits) {
      if (weights.length === 1 || !(error < least - PROGRESS)) continue;
      least = error;
      const undoing = {
        delay: -inverse.advance,
        before,
        products: powers.slice(0, weights.length),
        weights,
        after,
        offset,
      };
      starts.push(startOf(undoing, signal === "real"));
    }
  }
  return starts;
}
