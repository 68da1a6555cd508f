/** From the plain values of a spec to its model, or to all that is wrong with it. */
import { Form } from "../../math/algebra/form.ts";
import { Complex } from "../../math/numbers/complex.ts";
import type { SpecPath } from "../../messages/diagnostics.ts";
import { CoefficientReader } from "./coefficients.ts";
import type { Visit } from "./coefficients.ts";
import type { SpecFiles } from "./files.ts";
import { checkFilters, readOutputFilter } from "./filters.ts";
import { readKernel } from "./kernels.ts";
import { FORMAT_VERSION, TOO_MANY_TERMS } from "./limits.ts";
import type { Complaint } from "./limits.ts";
import { Mapping } from "./mapping.ts";
import type { Model } from "./model.ts";
import { stemOf } from "./name.ts";
import { NOT_FINITE } from "./operations.ts";
import { readParameters } from "./parameters.ts";
import { collect, isMapping } from "./problems.ts";
import type { Problem } from "./problems.ts";
import { readFullScale, readRange, withRange } from "./readings.ts";
import { specSchema, trackingSchema } from "./schema.ts";
import { readSignals } from "./signals.ts";
import { countListedTerms } from "./size.ts";
import { readTarget } from "./target.ts";

const EMPTY: Complaint = {
  message: "the spec is empty",
  hint: "it needs mode, inputBound and kernels; `volterrac init` writes one to start from",
};

const OVERFLOW: Complaint = {
  ...NOT_FINITE,
  message: "a coefficient is not finite once the kernels are scaled and summed",
};

const NO_ACCURACY: Complaint = {
  message: "iterations: auto needs `accuracy`",
  hint: "add the largest error allowed at the cascade's output, such as accuracy: 0.001",
};

const BAKED: Complaint = {
  message: "a tracker cannot change baked coefficients",
  hint: "leave out `coefficients`, or `tracking`",
};

function readRelaxation(value: unknown, path: SpecPath, reader: CoefficientReader): Model["relaxation"] | undefined {
  if (value === undefined || value === "auto") return value ?? Complex.ONE;
  const relaxation = reader.constant(value, path, "relaxation");
  if (!relaxation || !Complex.isZero(relaxation)) return relaxation;
  return reader.report(path, { message: "with relaxation 0, no iteration changes anything", hint: "try 1, or auto" });
}

/** The keys of a newer format mean nothing here, so nothing else is reported. */
function versionComplaint(spec: unknown): Complaint | undefined {
  const version = isMapping(spec) ? spec["version"] : undefined;
  if (typeof version !== "number" || !Number.isInteger(version) || version <= FORMAT_VERSION) return undefined;
  return {
    message: `the spec has format version ${version}, but this volterrac reads version ${FORMAT_VERSION}`,
    hint: "install a newer volterrac",
  };
}

/** Turns a parsed spec into a model. If it finds problems, it returns those and no model. */
export function elaborate(
  spec: unknown,
  origin: string | undefined,
  files: SpecFiles,
  visit?: Visit,
): { result?: Model; problems: Problem[] } {
  return collect((report, isClean): Model | undefined => {
    if (spec === null) return report([], EMPTY);
    const newer = versionComplaint(spec);
    if (newer) return report(["version"], newer);
    const top = Mapping.open(specSchema, "the spec", spec, [], report);
    if (!top) return undefined;
    top.get("$schema");
    top.get("version");
    const limit = top.get("limit");
    const signal = top.get("signal")!;
    const range = readRange(top, signal);
    const [asked, trackingPath] = top.at("tracking");
    const keys = isMapping(asked) ? asked : top.get("tracking") && {};
    const tracker = keys ? Mapping.open(trackingSchema, "tracking", keys, trackingPath, report) : undefined;
    if (tracker && top.has("coefficients") && top.get("coefficients") === "baked") report(["coefficients"], BAKED);
    const settings = {
      name: String(top.get("name") ?? stemOf(origin)),
      mode: top.get("mode")!,
      signal,
      inputBound: top.get("inputBound")!,
      iterations: top.get("iterations")!,
      accuracy: top.get("accuracy"),
      roundingSnr: top.get("roundingSnr"),
      method: top.get("method")!,
      delay: top.get("delay")!,
      limit: typeof limit === "number" ? limit : Infinity,
      coefficientRange: top.get("coefficientRange"),
      coefficients: tracker ? ("runtime" as const) : top.get("coefficients")!,
      ...(tracker && {
        tracking: { proof: tracker.get("proof")!, level: tracker.get("level"), band: tracker.get("band")! },
      }),
      fullScale: readFullScale(top, signal, report),
      ...(range && { range }),
      testRange: top.get("testRange"),
      prune: top.get("prune")!,
      sampleRate: top.get("sampleRate"),
      keepsLinear: top.at("target")[0] === "linear",
      regularization: top.get("regularization")!,
    };
    if (settings.iterations === "auto" && !top.has("accuracy")) report(["iterations"], NO_ACCURACY);
    const { testRange: [low = 0, high = 0] = [], inputBound } = settings;
    if (settings.testRange && (settings.signal === "complex" || low >= high || Math.max(-low, high) > inputBound)) {
      report(["testRange"], {
        message: "testRange must rise, lie within inputBound, and belong to a real signal",
        hint: "write it as [low, high], or leave it out",
      });
    }
    // Where `signal` itself is wrong, complex coefficients are not held against the spec.
    const reader = new CoefficientReader(settings.signal ?? "complex", report, files, visit);
    const listed = countListedTerms([top.at("kernels")[0], top.at("start")[0]], top.at("parameters")[0]);
    if (!reader.admit(listed)) return report(["kernels"], TOO_MANY_TERMS);
    const parameters = readParameters(...top.at("parameters"), reader);
    reader.sampleRate = settings.sampleRate;
    const signals = readSignals(...top.at("signals"), reader);
    const target = readTarget(...top.at("target"), reader)!;
    const outputFilter = readOutputFilter(top.at("outputFilter"), settings.mode, reader);
    const relaxation = readRelaxation(...top.at("relaxation"), reader)!;
    const entriesOf = (key: "kernels" | "start") =>
      top.list(key)?.map((entry, k) => readKernel(entry, [key, k], reader, signals));
    const builds = { kernels: entriesOf("kernels"), start: top.has("start") ? entriesOf("start") : undefined };
    if (!isClean()) return undefined;
    const entries = {
      kernels: builds.kernels!.flatMap((build) => build!() ?? []),
      start: builds.start?.flatMap((build) => build!() ?? []),
    };
    const total = (key: "kernels" | "start", side: "form" | "stated"): Form | undefined =>
      entries[key] && Form.sum(entries[key].map((entry) => entry[side]));
    const [system, start] = (["kernels", "start"] as const).map((key) => {
      const form = total(key, "form");
      const isFinite = !form || Form.allCoefficients(form).every((coefficient) => reader.isFinite(coefficient));
      return isFinite ? form : report([key], OVERFLOW);
    });
    if (!system || !isClean()) return undefined;
    checkFilters({ ...settings, system }, report);
    if (!isClean()) return undefined;
    const definitions = [...reader.parameters].map(([name, value]) => ({ name, value: value! }));
    const model = {
      ...settings,
      origin,
      relaxation,
      target,
      system,
      start,
      ...(outputFilter && { outputFilter }),
      ...(signals.stated.length > 0 && {
        stated: { signals: signals.stated, system: total("kernels", "stated")!, start: total("start", "stated") },
      }),
      parameters,
      definitions,
    };
    return withRange(model, report);
  });
}
