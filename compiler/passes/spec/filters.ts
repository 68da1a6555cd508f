/** Reads `before` and `after`: the filters through which an entry's input and its output pass. */
import type { Coefficient } from "../../math/algebra/coefficient.ts";
import { formatChain } from "../../math/algebra/format.ts";
import { DESIGNS } from "./designs.ts";
import { describe } from "./problems.ts";
import type { Report } from "./problems.ts";
import { offsetOf } from "../../math/algebra/expand.ts";
import { Form } from "../../math/algebra/form.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { sumOf } from "../../math/numbers/lists.ts";
import { delayFilter } from "../../math/signals/chain.ts";
import type { Chain } from "../../math/signals/chain.ts";
import { isStable, peakGain } from "../../math/signals/filter.ts";
import type { Filter } from "../../math/signals/filter.ts";
import type { SpecPath } from "../../messages/diagnostics.ts";
import { amount } from "../../messages/wording.ts";
import { CoefficientReader } from "./coefficients.ts";
import { MAX_FILTERS } from "./limits.ts";
import { readList } from "./lists.ts";
import { Mapping } from "./mapping.ts";
import type { Mode, Model } from "./model.ts";
import { allDefined, isMapping } from "./problems.ts";
import { anyFilterSchema, filterSchema } from "./schema.ts";
import { rootComplaint } from "./target.ts";
import { linearPartFor } from "./wanted.ts";

/** Leading zeros of a numerator are counted as `delay`, and not kept in `chain`. A centred filter has a negative one. */
export interface Filters {
  readonly chain: Chain;
  readonly delay: number;
  /** A signal's first filter may have taps that vary. They come before `chain`. */
  readonly taps?: readonly Coefficient[];
  readonly text: string;
}

const NONE: Filters = { chain: [], delay: 0, text: "" };
const DIGITS = 6;

const KINDS = ["b", "resonance", "timeConstant", "derivative", "delay"] as const;

/** The keys that only some kinds of filter have. */
const COMPANIONS = [
  ["a", ["b"]],
  ["q", ["resonance"]],
  ["pass", ["resonance", "timeConstant"]],
  ["taps", ["derivative", "delay"]],
  ["band", ["derivative", "delay"]],
] as const;

const trimmed = (taps: readonly Complex[]): Complex[] =>
  taps.slice(0, taps.findLastIndex((tap) => !Complex.isZero(tap)) + 1);

function readFilter(key: string, value: unknown, path: SpecPath, reader: CoefficientReader): Filters | undefined {
  const mapping = Mapping.open(anyFilterSchema, `a filter of \`${key}\``, value, path, reader.report);
  if (!mapping) return undefined;
  const isPlain = mapping.has("a") && !KINDS.some((kind) => mapping.has(kind));
  const kind = isPlain ? "b" : mapping.oneOf(KINDS, "write filters in a row as a list");
  if (!kind) return undefined;
  for (const [companion, kinds] of COMPANIONS) {
    if (mapping.has(companion) && !kinds.some((owner) => owner === kind))
      mapping.refuse(companion, `${companion} belongs to ${kinds.join(" and ")} only`, "remove it");
  }
  if (kind === "b") return readTaps(key, mapping, reader);
  const design = DESIGNS[kind](mapping, reader);
  if (!design) return undefined;
  const { ahead, text } = design;
  if ("taps" in design) {
    if (key === "filter" && (path.at(-1) === key || path.at(-1) === 0))
      return { chain: [], delay: -ahead, taps: design.taps, text };
    const message = "only the first filter of a signal may have a delay that varies";
    return mapping.refuse("delay", message, "give the delay a signal of its own, under `signals`");
  }
  const [b, a] = [trimmed(design.filter.b), trimmed(design.filter.a)];
  if (b.length === 0 || !isStable(a))
    return mapping.refuse(kind, `${text} cannot be computed at this sample rate`, "check its unit, and `sampleRate`");
  const delay = b.findIndex((tap) => !Complex.isZero(tap));
  return { chain: [{ b: b.slice(delay), a }], delay: delay - ahead, text };
}

function readTaps(
  key: string,
  mapping: Pick<Mapping<typeof filterSchema.shape>, "has" | "at" | "missing" | "refuse" | "path">,
  reader: CoefficientReader,
): Filters | undefined {
  if (!mapping.has("b")) return mapping.missing("b");
  const readEntry = (entry: unknown, at: SpecPath) => reader.constant(entry, at, "a coefficient of a filter");
  const [b, a] = (["b", "a"] as const).map((side) => {
    const taps = mapping.has(side) ? readList(...mapping.at(side), { readEntry }, reader) : [Complex.ONE];
    return taps && trimmed(taps);
  });
  if (!b || !a) return undefined;
  if (b.length === 0)
    return mapping.refuse(
      "b",
      "the filter's b is all zeros",
      key === "outputFilter" ? "give it a tap, or remove it" : "remove the entry, or give it scale: 0",
    );
  if (!a[0] || !Complex.isFinite(Complex.divide(Complex.ONE, a[0])))
    return mapping.refuse("a", "the filter's a[0] is zero", "a[0] multiplies the output, and is usually 1");
  const complaint = rootComplaint("a", a, `the filter of \`${key}\``);
  if (complaint) return reader.report(mapping.path, complaint);
  const delay = b.findIndex((tap) => !Complex.isZero(tap));
  const scaled = (taps: readonly Complex[]): Complex[] => taps.map((tap) => Complex.divide(tap, a[0]!));
  return { chain: [{ b: scaled(b.slice(delay)), a: scaled(a) }], delay, text: formatChain([{ b, a }], DIGITS) };
}

/** One filter, or a list of them in a row. */
export function readFilters(
  key: "before" | "after" | "filter",
  [value, path]: [unknown, SpecPath],
  reader: CoefficientReader,
): Filters | undefined {
  if (value === undefined) return NONE;
  const isList = Array.isArray(value) && value.some(isMapping);
  if (!isList && !isMapping(value)) {
    const hint = "write { b: [1, 0.5] } or { b: […], a: […] }, or a list of such filters";
    return reader.report(path, { message: `${key} must be a filter, not ${describe(value)}`, hint });
  }
  if (isList && value.length > MAX_FILTERS)
    return reader.report(path, {
      message: `${key} has more than the limit of ${MAX_FILTERS} filters`,
      hint: "multiply some of them out",
    });
  const filters = allDefined(
    isList
      ? value.map((item, k) => readFilter(key, item, [...path, k], reader))
      : [readFilter(key, value, path, reader)],
  );
  return (
    filters && {
      chain: filters.flatMap(({ chain }) => chain),
      delay: sumOf(filters.map(({ delay }) => delay)),
      taps: filters[0]!.taps,
      text: filters.map(({ text }) => text).join(", then "),
    }
  );
}

/** `outputFilter`, with its leading zeros. */
export function readOutputFilter(
  [value, path]: [unknown, SpecPath],
  mode: Mode,
  reader: CoefficientReader,
): Filter | undefined {
  if (value === undefined) return undefined;
  if (mode === "pre")
    return reader.report(path, {
      message:
        "outputFilter belongs to mode post only: before the system, it would filter the correction that cancels the distortion",
      hint: "remove it, or state the wanted response as `target`",
    });
  const mapping = Mapping.open(filterSchema, "a filter of `outputFilter`", value, path, reader.report);
  const read = mapping && readTaps("outputFilter", mapping, reader);
  if (!read) return undefined;
  const { b, a } = read.chain[0]!;
  const filter = { b: [...Array<Complex>(read.delay).fill(Complex.ZERO), ...b], a };
  if (Number.isFinite(peakGain(filter))) return filter;
  return reader.report(path, {
    message: "the gain of outputFilter has no finite bound",
    hint: "scale b down, or move the poles further inside the unit circle",
  });
}

/** Delays go into the entry itself, where timing sees them. An offset has no sample to hold one, and keeps it as a filter. */
export function betweenFilters(form: Form, before: Filters, after: Filters, signal: SignalKind): Form {
  const offset = after.delay > 0 ? offsetOf(form, signal) : Form.of({});
  const body = Form.isEmpty(offset) ? form : Form.sum([form, Form.negate(offset)]);
  return Form.sum([
    Form.filtered(Form.shift(body, before.delay + after.delay, after.delay), before.chain, after.chain),
    Form.filtered(offset, [], [...after.chain, delayFilter(after.delay)]),
  ]);
}

/** What a kept linear response asks of the other keys. */
export function checkFilters(
  model: Pick<Model, "system" | "signal" | "keepsLinear" | "regularization" | "delay">,
  report: Report,
): void {
  const { keepsLinear, regularization, delay } = model;
  const refuse = (key: string, message: string, hint: string): void => report([key], { message, hint });
  if (!keepsLinear) {
    if (regularization !== "auto")
      refuse(
        "regularization",
        "regularization belongs to target: linear only",
        "remove it: a written target is inverted exactly",
      );
    return;
  }
  if (delay !== 0 && delay !== "auto")
    refuse("delay", "target: linear keeps the system's delay as part of L", "remove `delay`");
  const linear = linearPartFor(model);
  if (!linear) refuse("target", "the system has no linear response to keep", "add its linear taps to the kernels");
  else if (linear.delay < 0)
    refuse(
      "target",
      `the linear response looks ${amount(-linear.delay, "sample")} ahead, and L must be causal`,
      "delay all kernels by as much",
    );
}
