/** Reads `curve`: a real function of one sample, through listed points. */
import { Curve } from "../../math/algebra/curve.ts";
import { Form } from "../../math/algebra/form.ts";
import { Spline } from "../../math/algebra/spline.ts";
import { monotoneSlopes } from "../../math/numbers/monotone.ts";
import type { SpecPath } from "../../messages/diagnostics.ts";
import { formatCount } from "../../messages/wording.ts";
import type { CoefficientReader } from "./coefficients.ts";
import { readList } from "./lists.ts";
import { Mapping } from "./mapping.ts";
import { allDefined } from "./problems.ts";
import { curveSchema, MAX_POINTS } from "./schema.ts";

type Section = Mapping<typeof curveSchema.shape>;
type Numbers = readonly number[];

function readColumn(
  curve: Section,
  key: "input" | "output" | "slopes",
  reader: CoefficientReader,
): Numbers | undefined {
  const readEntry = (value: unknown, path: SpecPath) => reader.constant(value, path, `an entry of ${key}`)?.re;
  if (!curve.has(key)) return curve.missing(key);
  const list = readList(...curve.at(key), { readEntry, maxLength: Infinity }, reader);
  if (!list || (list.length >= 2 && list.length <= MAX_POINTS)) return list;
  const message = `${key} must have from 2 to ${formatCount(MAX_POINTS)} entries, not ${formatCount(list.length)}`;
  return curve.refuse(key, message, list.length < 2 ? "write a constant as `expression`" : "leave out some points");
}

/** `xs` rise. */
const BETWEEN = {
  cubic(xs: Numbers, ys: Numbers, slopes: Numbers = monotoneSlopes(xs, ys)): Spline {
    const pieces = ys.slice(1).map((y, k) => {
      const third = (xs[k + 1]! - xs[k]!) / 3;
      return [ys[k]!, ys[k]! + third * slopes[k]!, y - third * slopes[k + 1]!, y];
    });
    return { knots: xs, pieces, below: slopes[0]!, above: slopes.at(-1)! };
  },
  linear(xs: Numbers, ys: Numbers): Spline {
    const chord = (k: number): number => (ys[k + 1]! - ys[k]!) / (xs[k + 1]! - xs[k]!);
    return { knots: xs, pieces: ys.slice(1).map((y, k) => [ys[k]!, y]), below: chord(0), above: chord(xs.length - 2) };
  },
  /** The outer points lie in the middle of their steps too, so that even points give even knots. */
  nearest(xs: Numbers, ys: Numbers): Spline {
    const middles = xs.slice(1).map((x, k) => (xs[k]! + x) / 2);
    const knots = [2 * xs[0]! - middles[0]!, ...middles, 2 * xs.at(-1)! - middles.at(-1)!];
    return { knots, pieces: ys.map((y) => [y]), below: 0, above: 0 };
  },
};

function readSpline(curve: Section, reader: CoefficientReader): Spline | undefined {
  const [between, beyond] = [curve.get("between"), curve.get("beyond")];
  const keys = ["input", "output", ...(curve.has("slopes") ? (["slopes"] as const) : [])] as const;
  const lists = allDefined(keys.map((key) => readColumn(curve, key, reader)));
  if (!lists || !between || !beyond) return undefined;
  if (curve.has("slopes") && between !== "cubic")
    return curve.refuse("slopes", `slopes belong to a cubic, not to between: ${between}`, "remove one of the two");
  const input = lists[0]!;
  const odd = lists.findIndex((list) => list.length !== input.length);
  if (odd >= 0) {
    const message = `${keys[odd]} has ${lists[odd]!.length} entries, but input has ${input.length}`;
    return curve.refuse(keys[odd]!, message, "each column has one entry for each point");
  }
  const sign = input.at(-1)! < input[0]! ? -1 : 1;
  const turn = input.findIndex((x, k) => k > 0 && !(sign * (x - input[k - 1]!) > 0));
  if (turn >= 0) {
    const message = `input must rise or fall strictly, but entry ${turn} (counted from 0) is ${input[turn]} after ${input[turn - 1]}`;
    return curve.refuse("input", message, "sort the points by their input, and list each once");
  }
  const [xs, ys, slopes] = lists.map((list) => (sign > 0 ? list : list.toReversed()));
  const spline = BETWEEN[between](xs!, ys!, slopes);
  const numbers = [
    spline.knots.at(-1)! - spline.knots[0]!,
    Spline.at(spline, 0),
    ...Spline.slopeOf(spline).pieces.flat(),
  ];
  if (!numbers.every(Number.isFinite))
    return curve.refuse("output", "the curve's slopes are not finite", "choose units in which they are nearer to 1");
  return beyond === "hold" ? { ...spline, below: 0, above: 0 } : spline;
}

export function readCurve(value: unknown, path: SpecPath, reader: CoefficientReader): (() => Form) | undefined {
  const section = Mapping.open(curveSchema, "curve", value, path, reader.report);
  if (!section) return undefined;
  if (reader.signal === "complex")
    return reader.report(path, { message: "a curve is for real signals", hint: "take `envelopeTable`" }, "key");
  const [delay = 0, spline] = [section.get("delay"), readSpline(section, reader)];
  if (!spline) return undefined;
  return () => {
    const curve = Curve.of(spline, delay);
    return Form.of({ terms: Curve.lineOf(curve), curves: [curve] });
  };
}
