/**
 * The format of a spec: its keys, their types, their defaults and what they mean.
 *
 * The reader takes keys, defaults and the checks of plain values from here. An `error` ends the sentence
 * "KEY must be …", and a description is also the hint for a value that is wrong or missing.
 */
import * as z from "zod";
import { RAW_FORMATS } from "../../files/index.ts";
import { FORMAT_VERSION, MAX_DELAY, MAX_DESIGNED_TAPS, MAX_FILTERS, MAX_ORDER, MAX_TAPS, MAX_TERMS } from "./limits.ts";
import { MAX_ITERATIONS, METHODS } from "./model.ts";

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

function coefficientList<Entry extends z.ZodType>(entry: Entry, maxLength = MAX_TAPS): z.ZodArray<Entry> {
  return z.array(entry).min(1).max(maxLength);
}

type Nested = (number | string)[] | Nested[];

const nested: z.ZodType<Nested, Nested> = z
  .lazy(() => z.union([coefficientList(coefficient), coefficientList(nested)]))
  .meta({ id: "nestedCoefficients" });

const index = z.int({ error: "a whole number, 0 or more" }).min(0);
const flag = z.boolean({ error: "true or false" });

/** A list of whole numbers from 1 to `limit`. A bad list and a bad entry both give the message `error`. */
function listOfCounts(limit: number, error: string): z.ZodArray<z.ZodInt> {
  return z.array(z.int({ error }).min(1).max(limit), { error }).min(1).max(MAX_ORDER);
}

/** The keys of the layout apply in the order in which they stand here. */
export const sourceSchema = z
  .strictObject({
    file: z
      .string({ error: "a path" })
      .regex(/\S/)
      .optional()
      .describe("PATH, relative to the spec, or PATH:NAME for a variable or a named column."),
    format: z
      .enum(RAW_FORMATS, { error: `one of ${RAW_FORMATS.join(", ")}` })
      .optional()
      .describe("The format of a raw file, which does not tell it."),
    list: z
      .union([coefficientList(coefficient, MAX_TERMS), nested])
      .optional()
      .describe("In place of `file`: the coefficients, written out as a list or as nested lists."),
    row: index.optional().describe("Takes one row of a table, counted from 0 and without the header."),
    column: index.optional().describe("Takes one column of a table, counted from 0."),
    start: index.optional().describe("Takes a vector from this entry on, counted from 0."),
    count: z
      .int({ error: "a whole number, 1 or more" })
      .min(1)
      .optional()
      .describe("Takes this many entries of a vector. By default, all that remain."),
    shape: listOfCounts(MAX_TERMS, `a list of 1 to ${MAX_ORDER} lengths, each from 1 to 2 million`)
      .optional()
      .describe("Folds a vector into a table or a kernel with these lengths, as in [2, 4]."),
    columnMajor: flag
      .optional()
      .describe("With `shape`: true if the first index runs fastest, as in MATLAB; false if the last does, as in C."),
    transpose: flag.optional().describe("Swaps rows and columns, after all else. It reverses the axes of a kernel."),
  })
  .meta({ id: "coefficientSource", description: "Coefficients from a file or a list, and their layout." });

/** Every list of coefficients is made here, and is read by `readGrid`. */
function orSource<List extends z.ZodType>(list: List): z.ZodOptional<z.ZodUnion<readonly [List, typeof sourceSchema]>> {
  return z.union([list, sourceSchema]).optional();
}

/** The keys of a kernel entry that say what the columns of `memoryPolynomial` mean. */
export const TABLE_KEYS = ["orders", "crossTerms", "lag"] as const;

const ORDERS = `all, odd, or a list of orders from 1 to the limit of ${MAX_ORDER}`;

const delays = z.array(wholeNumber(-MAX_DELAY, MAX_DELAY)).max(MAX_ORDER).optional();

/** Any other key of a term names a signal. The type is wide enough for the term's own keys, as TypeScript requires. */
const signalDelays: z.ZodType<unknown, number[] | number | string | undefined> = delays.describe(
  "The delays k of the factors name[n-k] of a signal.",
);

export const termSchema = z
  .strictObject({
    coefficient: coefficient.default(1).describe("Multiplies the term."),
    x: delays.describe("The delays k of the factors x[n-k], as in [0, 0, 2]."),
    conj: delays.describe("The delays k of the factors conj(x[n-k]), as in [1]."),
    abs: delays.describe("The delays k of the factors |x[n-k]|, as in [2, 2]."),
  })
  .catchall(signalDelays);

/** The most intervals of an envelope table. */
export const MAX_INTERVALS = 4096;

const column = orSource(coefficientList(coefficient, MAX_INTERVALS + 1));

export const envelopeTableSchema = z.strictObject({
  gains: column.describe("The gain at each input magnitude. It may be complex for complex signals."),
  amAm: column.describe("In place of `gains`: the output's magnitude at each input magnitude."),
  amPm: column.describe("The phase that is added at each input magnitude, in degrees."),
  end: positive.optional().describe("The last input magnitude. The points are evenly spaced from 0 to it."),
  input: column.describe("In place of `end`: the input magnitudes, in rising order."),
  decibels: flag.optional().describe("Whether `input`, `amAm` and `gains` are in dB, as 20·log10 of a magnitude."),
  reference: z
    .number({ error: "a finite number" })
    .optional()
    .describe("With `decibels`: the level of `input` and `amAm` that stands for a magnitude of 1. By default, 0."),
  delay: wholeNumber(-MAX_DELAY, MAX_DELAY).optional().describe("The gain multiplies x[n-delay]. By default, 0."),
  lag: wholeNumber(-MAX_DELAY, MAX_DELAY)
    .optional()
    .describe("The gain depends on |x[n-delay-lag]|. By default, 0. A negative lag leads."),
});

/** The most points of a curve: one for each code of 16 bits, and its end. */
export const MAX_POINTS = 65_537;

const points = orSource(coefficientList(coefficient, MAX_POINTS));
const beyond = z.enum(["hold", "continue"], { error: "hold or continue" });

export const curveSchema = z.strictObject({
  input: points.describe("The inputs of the points, which rise or fall strictly, as in [0, 25, 100]."),
  output: points.describe("The output at each input."),
  slopes: points.describe("For a cubic: the slope at each input. By default, slopes with which it never overshoots."),
  between: z
    .enum(["cubic", "linear", "nearest"], { error: "cubic, linear or nearest" })
    .default("cubic")
    .describe("What lies between the points: a cubic, a straight line, or the nearest point's output."),
  beyond: beyond
    .default("continue")
    .describe("Beyond its points, the curve holds, or continues along the end's slope."),
  delay: wholeNumber(-MAX_DELAY, MAX_DELAY).optional().describe("The curve reads x[n-delay]. By default, 0."),
});

export const filterSchema = z
  .strictObject({
    b: orSource(coefficientList(coefficient)).describe("The numerator, as for lfilter."),
    a: orSource(coefficientList(coefficient)).describe("The denominator, as for lfilter. It must be stable."),
  })
  .meta({ id: "filter" });

const BAND = "two numbers, 0 or more";

export const anyFilterSchema = z
  .strictObject({
    ...filterSchema.shape,
    resonance: coefficient
      .optional()
      .describe("The frequency of two poles: in Hz, or without sampleRate in parts of it."),
    q: coefficient.optional().describe("The quality factor of `resonance`, such as 0.707."),
    timeConstant: coefficient.optional().describe("That of one pole: in seconds, or without sampleRate in samples."),
    pass: z
      .enum(["low", "band", "high"], { error: "low, band or high" })
      .optional()
      .describe("What `resonance` or `timeConstant` lets through. By default, low."),
    derivative: wholeNumber(1, 8).optional().describe("The order of a derivative per sample."),
    delay: coefficient.optional().describe("A delay in samples, which need not be whole. In `signals` it may vary."),
    taps: wholeNumber(3, MAX_DESIGNED_TAPS)
      .optional()
      .describe("The odd length of the centred FIR filter for `derivative` or `delay`, such as 21."),
    band: z
      .array(z.number({ error: BAND }).min(0), { error: BAND })
      .length(2)
      .optional()
      .describe("Where the `taps` are to hold, in parts of the sample rate. By default, [0, 0.4]."),
  })
  .meta({ id: "anyFilter" });

const filters = z.union([anyFilterSchema, z.array(anyFilterSchema).min(1).max(MAX_FILTERS)]).optional();

export const signalSchema = z.strictObject({
  of: coefficient.optional().describe("An expression in x and in the signals before this one. By default, x[n]."),
  filter: filters.describe("A filter through which `of` passes, or a list of them in a row."),
});

export const kernelSchema = z.strictObject({
  values: orSource(nested).describe("h[k1]…[kp] as nested lists. The depth is the order, and every entry counts once."),
  separable: orSource(coefficientList(coefficient)).describe("The taps c of (Σ c[k] x[n-k]) to the power `order`."),
  terms: z.array(termSchema).min(1).optional().describe("A list of terms such as { coefficient: 0.1, x: [0, 0, 1] }."),
  memoryPolynomial: orSource(coefficientList(coefficientList(coefficient))).describe(
    "A list of rows: C[m][k] multiplies x[n-m]·|x[n-m]|^k.",
  ),
  expression: coefficient.optional().describe("A polynomial in x[n-k], conj(x[n-k]) and abs(x[n-k])."),
  envelopeTable: envelopeTableSchema
    .optional()
    .describe("x[n] times a gain that is listed over |x[n]|, such as { gains: [1, 0.98, 0.9], end: 1 }."),
  curve: curveSchema
    .optional()
    .describe("A real function of x[n] through listed points, such as { input: [0, 1, 3], output: [0, 2, 3] }."),
  order: wholeNumber(1, MAX_ORDER).optional().describe("The power to which the filter of `separable` is raised."),
  orders: z
    .union([z.enum(["all", "odd"]), listOfCounts(MAX_ORDER, ORDERS)], { error: ORDERS })
    .optional()
    .describe(
      "The orders of the columns of `memoryPolynomial`: all (1, 2, 3…), odd (1, 3, 5…) or a list such as [3, 5].",
    ),
  crossTerms: flag
    .optional()
    .describe("`memoryPolynomial` has M rows; column 0 is linear, and column 1+(k−1)M+j multiplies x[n-m]·|x[n-j]|^k."),
  lag: wholeNumber(-MAX_DELAY, MAX_DELAY)
    .optional()
    .describe("Delays the envelope of `memoryPolynomial`: x[n-m]·|x[n-m-lag]|^k. A negative lag leads."),
  coefficients: orSource(z.array(coefficient).min(1)).describe(
    "One coefficient for each of `terms`, which multiplies it.",
  ),
  scale: coefficient.optional().describe("A coefficient that multiplies the whole entry."),
  before: filters.describe("A filter { b, a } through which the entry's input passes, or a list of them in a row."),
  after: filters.describe("A filter { b, a } through which the entry's output passes, or a list of them in a row."),
});

export const targetSchema = z.strictObject({
  gain: coefficient.optional().describe("A constant gain other than 0."),
  b: orSource(coefficientList(coefficient)).describe("The numerator, as for lfilter. It must be minimum-phase."),
  a: orSource(coefficientList(coefficient)).describe("The denominator, as for lfilter. It must be stable."),
});

const ENDS = "two finite numbers, as in [low, high]";
const ends = z.array(z.number({ error: ENDS }), { error: ENDS }).length(2, { error: ENDS });

export const fullScaleSchema = z.strictObject({
  input: z
    .union(
      [
        positive,
        ends,
        z.strictObject({ bits: wholeNumber(1, 16).describe("The bits of a converter's unsigned codes.") }),
      ],
      {
        error: "a finite number above 0, [low, high] or { bits: N } with N up to 16",
      },
    )
    .optional()
    .describe(
      "At the linearizer's input: what 1.0 stands for, the span of the whole word, or the bits of unsigned codes.",
    ),
  output: z
    .union([positive, ends], { error: "a finite number above 0, or [low, high]" })
    .optional()
    .describe("At the linearizer's output: what 1.0 stands for, or the span of the whole word."),
});

export const parameterSchema = z.strictObject({
  cycle: orSource(z.array(coefficient).min(1)).describe("Constants v: the parameter is v[n mod length]."),
  range: z.array(coefficient).length(2).optional().describe("[low, high]: the program sets the value while it runs."),
  initial: coefficient.optional().describe("The value of a range until it is set. By default, its middle."),
});

const REGULARIZATION = "a number from 0 to 1, or auto";

export const trackingSchema = z.strictObject({
  proof: z
    .boolean({ error: "true or false" })
    .default(false)
    .describe("Keeps every tracked set inside the certificate."),
  level: z.number().positive().optional().describe("The RMS of the system's usual input. Default: 0.35 of inputBound."),
  band: z
    .number()
    .positive()
    .max(1)
    .default(0.25)
    .describe("The part of all frequencies that this input fills, around 0."),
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
    roundingSnr: positive
      .optional()
      .describe("The SNR against f64, in dB, that q15 is to keep on the test signal. More takes wider words."),
    method: z
      .enum(METHODS, { error: `one of ${METHODS.join(", ")}` })
      .default("richardson")
      .describe("How each iteration improves the last. `volterrac simulate --compare` helps to choose."),
    relaxation: coefficient
      .default(1)
      .describe("Multiplies each correction: a constant other than 0, complex for complex signals, or auto."),
    delay: wholeNumberOrAuto(MAX_DELAY).default(0).describe("The lag of the system's dominant tap, in samples."),
    limit: z
      .union([positive, z.literal("none")], { error: "a finite number above 0, or none" })
      .optional()
      .describe("The magnitude to which each iterate is clamped, with its phase kept."),
    prune: z
      .number({ error: "a finite number, 0 or more" })
      .nonnegative()
      .default(0)
      .describe("The largest absolute change of the model's output that dropping terms may cause."),
    coefficients: z
      .enum(["baked", "runtime"], { error: "baked or runtime" })
      .default("baked")
      .describe("baked folds the values into the code. runtime compiles the structure, and takes values later."),
    coefficientRange: z
      .strictObject({
        spread: z
          .number()
          .positive()
          .max(1e6)
          .optional()
          .describe("How far each value may move, in parts of its size. Default: 0.5."),
        values: z.record(z.string(), ends).optional().describe("The ends of single values, by their labels."),
      })
      .optional()
      .describe("For runtime coefficients in q15 and q31: the sets that load takes, as in { spread: 0.2 }."),
    tracking: z
      .union([z.boolean(), trackingSchema], { error: "true, false, or a mapping of proof, level and band" })
      .optional()
      .describe("Adds a tracker, which follows the system as it drifts. The coefficients are then runtime."),
    fullScale: fullScaleSchema
      .optional()
      .describe("For q15 and q31, as in { input: 2, output: 2 }. By default, from the ranges of the signals."),
    range: ends.optional().describe("The readings for which a real linearizer holds, as in [310, 3720]."),
    beyond: beyond
      .optional()
      .describe("Outside `range`, the output holds, or continues along the slope at the end. By default, hold."),
    testRange: z
      .array(z.number())
      .length(2)
      .optional()
      .describe("The span of a real test signal, as in [80, 120]. By default, from minus to plus `inputBound`."),
    sampleRate: positive.optional().describe("In Hz, for filters, plots and spectral figures."),
    target: z
      .union([targetSchema, z.literal("linear")])
      .optional()
      .describe("The wanted response L: { gain: 2 }, { b: […] }, { b: […], a: […] }, or linear for the system's own."),
    regularization: z
      .union([z.number({ error: REGULARIZATION }).min(0).max(1), z.literal("auto")], { error: REGULARIZATION })
      .default("auto")
      .describe("For target: linear. The response is not inverted where its power is below this part of its peak."),
    parameters: z
      .record(z.string(), z.union([coefficient, parameterSchema]))
      .optional()
      .describe("Names for use in coefficients. Each is a coefficient, { cycle: […] } or { range: […], initial: v }."),
    signals: z
      .record(z.string(), signalSchema)
      .optional()
      .describe("Names that entries use as they use x, such as warm: { of: 'x[n]^2', filter: { timeConstant: 400 } }."),
    kernels: z
      .array(kernelSchema)
      .min(1)
      .describe("The system, as a list of entries that are summed, such as [{ values: [1, 0.03] }]."),
    start: z
      .array(kernelSchema)
      .min(1)
      .optional()
      .describe(
        "Entries like those of `kernels`, which give the first iterate. With iterations: 0, the whole linearizer.",
      ),
    outputFilter: filterSchema
      .optional()
      .describe(
        "For post: a filter after the last iterate, as in { b: [0.25, 0.5, 0.25] }. Its delay adds to the latency.",
      ),
  })
  .meta({ title: "volterrac spec", description: "A Volterra model, and the response that its linearizer is to give." });

/** A spec as a plain object. */
export type Spec = z.input<typeof specSchema>;
