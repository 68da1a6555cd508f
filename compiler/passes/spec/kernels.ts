/** Reads the forms of a kernel entry. */
import type * as z from "zod";
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { Form } from "../../math/algebra/form.ts";
import { Lane } from "../../math/algebra/lanes.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import type { Delays } from "../../math/algebra/monomial.ts";
import type { Term } from "../../math/algebra/polynomial.ts";
import type { SpecPath } from "../../messages/diagnostics.ts";
import type { CoefficientReader } from "./coefficients.ts";
import { readCurve } from "./curve.ts";
import { readEnvelopeTable } from "./envelope-table.ts";
import { betweenFilters, readFilters } from "./filters.ts";
import type { Grid } from "./grid.ts";
import { delayComplaint, orderComplaint } from "./limits.ts";
import { readGrid, readList } from "./lists.ts";
import { Mapping } from "./mapping.ts";
import { readTableLayout } from "./memory.ts";
import { allDefined, describe } from "./problems.ts";
import type { Report } from "./problems.ts";
import { kernelSchema, TABLE_KEYS, termSchema } from "./schema.ts";
import type { Signals } from "./signals.ts";
import { plainNumber } from "./tokens.ts";
import { View } from "./view.ts";

/** Building takes longer than checking, so it waits until the whole spec is known to be right. */
export type Build = () => Form;

type Entry = Mapping<typeof kernelSchema.shape>;
type FormReader = (entry: Entry, reader: CoefficientReader) => Build | undefined;

function coefficientGrid(
  written: [unknown, SpecPath],
  reader: CoefficientReader,
  rank?: number,
): Grid<Coefficient> | undefined {
  return readGrid(...written, { rank, readEntry: (value, path) => reader.coefficient(value, path) }, reader);
}

function fromGrid(grid: Grid<Coefficient>, monomialAt: (indices: number[]) => Monomial): Form {
  function* terms(): Generator<Term> {
    for (const [position, coefficient] of grid.entries.entries()) {
      yield { monomial: monomialAt(View.indicesOf(grid.shape, position)), coefficient };
    }
  }
  return Form.fromTerms(terms());
}

const readValues: FormReader = (entry, reader) => {
  const grid = coefficientGrid(entry.at("values"), reader);
  return grid && (() => fromGrid(grid, (x) => Monomial.fromDelays({ x }, reader.signal)));
};

const readSeparable: FormReader = (entry, reader) => {
  const grid = coefficientGrid(entry.at("separable"), reader, 1);
  const order = entry.has("order") ? entry.get("order") : entry.missing("order");
  if (!grid || order === undefined) return undefined;
  return () =>
    Form.power(
      fromGrid(grid, ([delay]) => Monomial.sample(delay!)),
      order,
      reader.signal,
    );
};

const readMemoryPolynomial: FormReader = (entry, reader) => {
  const grid = coefficientGrid(entry.at("memoryPolynomial"), reader, 2);
  const delaysAt = grid && readTableLayout(entry, grid.shape as [number, number]);
  return delaysAt && (() => fromGrid(grid, ([m, k]) => Monomial.fromDelays(delaysAt(m!, k!), reader.signal)));
};

function readDelay(value: unknown, path: SpecPath, report: Report): number | undefined {
  const delay = typeof value === "string" ? plainNumber(value) : value;
  if (typeof delay !== "number") {
    return report(path, {
      message: `a delay must be a whole number, not ${describe(value)}`,
      hint: "x[n-2] has the delay 2",
    });
  }
  const complaint = delayComplaint(delay);
  return complaint ? report(path, complaint) : delay + 0;
}

function readDelays(
  term: Mapping<Record<string, z.ZodType>>,
  { report, signals }: CoefficientReader,
): Delays | undefined {
  const names = [...signals.keys()].filter((name) => term.has(name));
  const written = ["x", "conj", "abs", ...names].map((key) => {
    const [value = [], path] = term.at(key);
    if (Array.isArray(value)) return { delays: value, path };
    return term.refuse(key, `${key} must be a list of delays, not ${describe(value)}`);
  });
  const complaint = orderComplaint(written.reduce((order, list) => order + (list?.delays.length ?? 0), 0));
  if (complaint) return report(term.path, complaint);
  const [x, conj, abs, ...named] = written.map(
    (list) => list && allDefined(Array.from(list.delays, (delay, k) => readDelay(delay, [...list.path, k], report))),
  );
  const ofSignals = allDefined(
    names.map((name, k) => {
      const lane = signals.get(name);
      return typeof lane === "number" ? named[k]?.map((lag) => Lane.delayOf(lane, lag)) : undefined;
    }),
  );
  return x && conj && abs && ofSignals && { x: [...x, ...ofSignals.flat()], conj, abs };
}

function readTerm(value: unknown, path: SpecPath, reader: CoefficientReader): [Delays, Coefficient] | undefined {
  const named = Object.fromEntries(
    [...reader.signals.keys()].map((name) => [name, termSchema.def.catchall as z.ZodType]),
  );
  const term = Mapping.open<Record<string, z.ZodType>>(
    { shape: { ...termSchema.shape, ...named } },
    "a term",
    value,
    path,
    reader.report,
  );
  if (!term) return undefined;
  if (Object.keys(value as object).length === 0) return term.missing("coefficient");
  const coefficient = term.has("coefficient") ? reader.coefficient(...term.at("coefficient")) : Coefficient.ONE;
  const delays = readDelays(term, reader);
  return coefficient && delays && [delays, coefficient];
}

/** The list that gives one coefficient to each of `count` terms. */
function readTermCoefficients(
  entry: Entry,
  count: number,
  reader: CoefficientReader,
): readonly Coefficient[] | undefined {
  const readEntry = (value: unknown, path: SpecPath) => reader.coefficient(value, path);
  const list = readList(...entry.at("coefficients"), { readEntry, maxLength: Infinity }, reader);
  if (!list || list.length === count) return list;
  return entry.refuse(
    "coefficients",
    `the number of coefficients is ${list.length}, but that of terms is ${count}`,
    "give one for each term; `start` and `count` take a part of a file",
  );
}

const readTerms: FormReader = (entry, reader) => {
  const list = entry.list("terms");
  const terms = list && allDefined(list.map((term, k) => readTerm(term, [...entry.path, "terms", k], reader)));
  const factors = list && entry.has("coefficients") ? readTermCoefficients(entry, list.length, reader) : [];
  if (!terms || !factors) return undefined;
  return () =>
    Form.fromTerms(
      terms.map(([delays, own], k) => ({
        monomial: Monomial.fromDelays(delays, reader.signal),
        coefficient: factors[k] ? Coefficient.multiply(own, factors[k]) : own,
      })),
    );
};

const readExpression: FormReader = (entry, reader) => {
  const form = reader.form(...entry.at("expression"));
  return form && (() => form);
};

const FORMS = {
  values: readValues,
  separable: readSeparable,
  terms: readTerms,
  memoryPolynomial: readMemoryPolynomial,
  expression: readExpression,
  envelopeTable: (entry: Entry, reader: CoefficientReader) => readEnvelopeTable(...entry.at("envelopeTable"), reader),
  curve: (entry: Entry, reader: CoefficientReader) => readCurve(...entry.at("curve"), reader),
};

/** The keys that only one form has. */
const COMPANIONS = [
  ["order", "separable"],
  ["coefficients", "terms"],
  ...TABLE_KEYS.map((key) => [key, "memoryPolynomial"] as const),
] as const;

/** An entry as a system, and as it is stated, with its signals by name. */
export type BuildEntry = () => { readonly form: Form; readonly stated: Form } | undefined;

export function readKernel(
  value: unknown,
  path: SpecPath,
  reader: CoefficientReader,
  signals: Signals,
): BuildEntry | undefined {
  const entry = Mapping.open(kernelSchema, "a kernel entry", value, path, reader.report);
  if (!entry) return undefined;
  const keys = Object.keys(FORMS) as (keyof typeof FORMS)[];
  const key = entry.oneOf(keys, "give each form an entry of its own, which starts with a dash");
  for (const [companion, form] of COMPANIONS) {
    if (!key || key === form || !entry.has(companion)) continue;
    const reason = companion === "order" ? `: the order of \`${key}\` follows from what it lists` : "";
    entry.refuse(
      companion,
      `${companion} belongs to ${form} only`,
      key === "envelopeTable" && companion === "lag" ? "move it inside `envelopeTable`" : `remove it${reason}`,
    );
  }
  const build = key && FORMS[key](entry, reader);
  const scale = entry.has("scale") ? reader.coefficient(...entry.at("scale")) : Coefficient.ONE;
  const [before, after] = (["before", "after"] as const).map((side) => readFilters(side, entry.at(side), reader));
  if (!build || !scale || !before || !after) return undefined;
  return () => {
    const body = entry.has("scale") ? Form.scale(build(), scale) : build();
    const complaint = signals.stated.length > 0 && signals.complaintAbout(body);
    if (complaint) return reader.report([...path, key], complaint);
    const form = signals.resolve(body);
    if (!entry.has("before") && !entry.has("after")) return { form, stated: body };
    const late = Form.shift(body, before.delay + after.delay, after.delay);
    return {
      form: betweenFilters(form, before, after, reader.signal),
      stated: Form.of({ blocks: [{ before: before.chain, body: late, after: after.chain }] }),
    };
  };
}
