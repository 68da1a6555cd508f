/**
 * The format of a spec: its keys, their types, their defaults and what they mean.
 *
 * The reader takes keys, defaults and the checks of plain values from here. An `error` ends the sentence
 * "KEY must be …", and a description is also the hint for a value that is wrong or missing.
 */
import * as z from "zod";
import { MAX_ITERATIONS, METHODS } from "../model.ts";
import { FORMAT_VERSION, MAX_DELAY, MAX_ORDER, MAX_TAPS } from "./limits.ts";

function wholeNumber(least: number, limit: number): z.ZodInt {
  return z
    .int({ error: `a whole number from ${least} to the limit of ${limit}` })
    .min(least)
    .max(limit);
}

function wholeNumberOrAuto(limit: number): z.ZodUnion<readonly [z.ZodInt, z.ZodLiteral<"auto">]> {
  const error = `a whole number from 0 to the limit of ${limit}, or auto`;
  return z.union([z.int({ error }).min(0).max(limit), z.literal("auto")], { error });
}

const positive = z.number({ error: "a finite number above 0" }).positive();

const coefficient = z.union([z.number(), z.string()]).meta({
  id: "coefficient",
  description: "A number, or an expression such as 0.5 - 2j or 1 + 0.03 * cos(pi * n / 250).",
});

/** Every list of coefficients is made here, and is read by `readGrid`. */
function coefficientList<Entry extends z.ZodType>(entry: Entry, maxLength = MAX_TAPS): z.ZodArray<Entry> {
  return z.array(entry).min(1).max(maxLength);
}

type Nested = (number | string)[] | Nested[];

const nested: z.ZodType<Nested, Nested> = z
  .lazy(() => z.union([coefficientList(coefficient), coefficientList(nested)]))
  .meta({ id: "nestedCoefficients" });

const delays = z.array(wholeNumber(-MAX_DELAY, MAX_DELAY)).max(MAX_ORDER).optional();

export const termSchema = z.strictObject({
  coefficient: coefficient.default(1).describe("Multiplies the term."),
  x: delays.describe("The delays k of the factors x[n-k], as in [0, 0, 2]."),
  conj: delays.describe("The delays k of the factors conj(x[n-k]), as in [1]."),
  abs: delays.describe("The delays k of the factors |x[n-k]|, as in [2, 2]."),
});

export const kernelSchema = z.strictObject({
  values: nested
    .optional()
    .describe("h[k1]…[kp] as nested lists. The depth is the order, and every entry counts once."),
  separable: coefficientList(coefficient).optional().describe("The taps c of (Σ c[k] x[n-k]) to the power `order`."),
  terms: z.array(termSchema).min(1).optional().describe("A list of terms such as { coefficient: 0.1, x: [0, 0, 1] }."),
  memoryPolynomial: coefficientList(coefficientList(coefficient, MAX_ORDER))
    .optional()
    .describe("A list of rows: C[m][k] multiplies x[n-m]·|x[n-m]|^k."),
  expression: coefficient.optional().describe("A polynomial in x[n-k], conj(x[n-k]) and abs(x[n-k])."),
  order: wholeNumber(1, MAX_ORDER).optional().describe("The power to which the filter of `separable` is raised."),
  scale: coefficient.optional().describe("A coefficient that multiplies the whole entry."),
});

export const targetSchema = z.strictObject({
  gain: coefficient.optional().describe("A constant gain other than 0."),
  b: coefficientList(coefficient).optional().describe("The numerator, as for lfilter. It must be minimum-phase."),
  a: coefficientList(coefficient).optional().describe("The denominator, as for lfilter. It must be stable."),
});

export const fullScaleSchema = z.strictObject({
  input: positive.optional().describe("The value that 1.0 stands for at the linearizer's input."),
  output: positive.optional().describe("The value that 1.0 stands for at the linearizer's output."),
});

export const parameterSchema = z.strictObject({
  cycle: z.array(coefficient).min(1).optional().describe("Constants v: the parameter is v[n mod length]."),
  range: z.array(coefficient).length(2).optional().describe("[low, high]: the program sets the value while it runs."),
  initial: coefficient.optional().describe("The value of a range until it is set. By default, its middle."),
});

export const specSchema = z
  .strictObject({
    $schema: z.string({ error: "a text" }).optional().describe("The address of the JSON Schema, for editors."),
    version: z
      .literal(FORMAT_VERSION, { error: String(FORMAT_VERSION) })
      .default(FORMAT_VERSION)
      .describe("The version of the spec format."),
    name: z
      .union([z.string().regex(/\S/, { error: "a text that is not blank" }), z.number()], { error: "a text" })
      .optional()
      .describe("Names the emitted files and symbols. By default, the stem of the spec's file name."),
    mode: z
      .enum(["post", "pre"], { error: "post or pre" })
      .describe("post puts the linearizer after the system, pre puts it before."),
    signal: z
      .enum(["real", "complex"], { error: "real or complex" })
      .default("real")
      .describe("Whether samples are real, or complex (I and Q)."),
    inputBound: positive.describe("The largest magnitude of a sample that enters the cascade, such as 0.75."),
    iterations: wholeNumberOrAuto(MAX_ITERATIONS)
      .default(3)
      .describe(
        "The number of iterations of the linearizer. auto takes the fewest that are proved to reach `accuracy`.",
      ),
    accuracy: positive.optional().describe("The largest absolute error allowed at the cascade's output."),
    method: z
      .enum(METHODS, { error: `one of ${METHODS.join(", ")}` })
      .default("richardson")
      .describe("How each iteration improves the last. `volterrac simulate --compare` helps to choose."),
    relaxation: coefficient
      .default(1)
      .describe("Multiplies each correction: a constant other than 0, complex for complex signals, or auto."),
    delay: wholeNumberOrAuto(MAX_DELAY).default(0).describe("The lag of the system's dominant tap, in samples."),
    limit: positive.optional().describe("The magnitude to which each iterate is clamped, with its phase kept."),
    prune: z
      .number({ error: "a finite number, 0 or more" })
      .nonnegative()
      .default(0)
      .describe("The largest absolute change of the model's output that dropping terms may cause."),
    coefficients: z
      .enum(["baked", "runtime"], { error: "baked or runtime" })
      .default("baked")
      .describe("baked folds the values into the code. runtime compiles the structure, and takes values later."),
    fullScale: fullScaleSchema
      .optional()
      .describe("For q15 and q31, as in { input: 2, output: 2 }. By default, from the ranges of the signals."),
    sampleRate: positive.optional().describe("In Hz, for plots and spectral figures."),
    target: targetSchema.optional().describe("The wanted response L: { gain: 2 }, { b: […] } or { b: […], a: […] }."),
    parameters: z
      .record(z.string(), z.union([coefficient, parameterSchema]))
      .optional()
      .describe("Names for use in coefficients. Each is a coefficient, { cycle: […] } or { range: […], initial: v }."),
    kernels: z
      .array(kernelSchema)
      .min(1)
      .describe("The system, as a list of entries that are summed, such as [{ values: [1, 0.03] }]."),
  })
  .meta({ title: "volterrac spec", description: "A Volterra model, and the response that its linearizer is to give." });

/** A spec as a plain object. */
export type Spec = z.input<typeof specSchema>;
