/** Reads what a spec says of the linearizer's own input and output: `range`, `beyond` and `fullScale`. */
import { isMemoryless, splineOf } from "../../math/algebra/memoryless.ts";
import { Spline } from "../../math/algebra/spline.ts";
import type { Interval } from "../../math/bounds/interval.ts";
import { largest, range as count } from "../../math/numbers/lists.ts";
import { Mapping } from "./mapping.ts";
import { isDirect } from "./model.ts";
import type { Model } from "./model.ts";
import type { Report } from "./problems.ts";
import { fullScaleSchema } from "./schema.ts";
import type { specSchema } from "./schema.ts";

type Top = Mapping<typeof specSchema.shape>;

function intervalOf([low = 0, high = 0]: readonly number[]): Interval | undefined {
  return low < high && Number.isFinite(high - low) ? { low, high } : undefined;
}

export function readRange(top: Top, signal: Model["signal"] | undefined): Model["range"] {
  const [ends, beyond = "hold"] = [top.get("range"), top.get("beyond")];
  if (top.has("beyond") && !top.has("range"))
    top.refuse("beyond", "beyond belongs to `range`", "add range: [low, high], or move it inside a `curve`");
  if (!ends) return undefined;
  const interval = signal !== "complex" && intervalOf(ends);
  if (interval) return { ...interval, beyond };
  return top.refuse(
    "range",
    "range must rise, and belong to a real signal",
    "write it as [low, high], or leave it out",
  );
}

export function readFullScale(top: Top, signal: Model["signal"] | undefined, report: Report): Model["fullScale"] {
  const section = top.has("fullScale")
    ? Mapping.open(fullScaleSchema, "fullScale", ...top.at("fullScale"), report)
    : undefined;
  const [input, output] = (["input", "output"] as const).map((side) => {
    const value = section?.get(side);
    if (typeof value !== "object") return { size: value };
    if (signal === "complex")
      return section!.refuse(side, "a complex signal's full scale is one number", "I and Q share it");
    if ("bits" in value) return { size: 2 ** value.bits, bits: value.bits };
    const span = intervalOf(value);
    if (span) return { size: Math.max(-span.low, span.high), span };
    return section!.refuse(side, `the full scale of the ${side} must rise`, "write it as [low, high]");
  });
  return {
    input: input?.size,
    output: output?.size,
    ...(input?.bits && { bits: input.bits }),
    ...((input?.span ?? output?.span) && { spans: { input: input?.span, output: output?.span } }),
  };
}

/** The steps in which the system's input is searched for readings within the range. */
const STEPS = 4096;

/** The longest stretch of the cascade's input whose readings lie within `range`, where that can be told. */
function heldInputs({ mode, system, inputBound }: Model, { low, high }: Interval): number[] | undefined {
  if (mode === "pre") return [Math.max(low, -inputBound), Math.min(high, inputBound)];
  if (!isMemoryless(system)) return undefined;
  const spline = splineOf(system, { low: -inputBound, high: inputBound });
  const stretches: number[][] = [[]];
  for (const x of count(STEPS + 1).map((k) => inputBound * ((2 * k) / STEPS - 1))) {
    const reading = Spline.at(spline, x);
    if (reading >= low && reading <= high) stretches.at(-1)!.push(x);
    else if (stretches.at(-1)!.length > 0) stretches.push([]);
  }
  const longest = largest(stretches, ({ length }) => length);
  return [longest[0] ?? 0, longest.at(-1) ?? 0];
}

/** Checks `beyond` against the linearizer, and keeps the test signal to what holds. */
export function withRange(model: Model, report: Report): Model | undefined {
  const { range, start, coefficients, testRange } = model;
  if (!range) return model;
  if (range.beyond === "continue" && !(isDirect(model) && isMemoryless(start!) && coefficients === "baked")) {
    return report(["beyond"], {
      message: "beyond: continue needs a direct form of x[n] alone, with baked coefficients",
      hint: "give such a `start` with iterations: 0, or take hold",
    });
  }
  const held = testRange ?? heldInputs(model, range);
  return held && intervalOf(held) ? { ...model, testRange: held } : model;
}
