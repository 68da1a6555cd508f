/** The files that commands name, read and checked. */
import type { Model } from "../model.ts";
import type { LoadedSpec, SpecOptions } from "../spec/read.ts";
import { readBytes } from "./files.ts";
import { warn } from "./output.ts";

interface SpecArguments extends Pick<SpecOptions, "mode" | "method" | "iterations"> {
  readonly spec: string;
  readonly "input-bound"?: number;
}

export async function loadSpec(args: SpecArguments): Promise<LoadedSpec> {
  const { spec: fileName, mode, method, iterations, "input-bound": inputBound } = args;
  const bytes = readBytes(fileName, "spec");
  const { readSpec } = await import("../spec/read.ts");
  return readSpec(bytes, { fileName, mode, method, iterations, inputBound });
}

export async function loadSignal(path: string, role: string, model: Model): Promise<Float64Array> {
  const bytes = readBytes(path, role);
  const { parseCsv } = await import("../signals/csv.ts");
  const { signal, warnings } = parseCsv(bytes, model.signal, path);
  warn(warnings);
  return signal;
}
